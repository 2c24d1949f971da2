using Spillover.Data;
using Spillover.Learning;
using Spillover.Learning.Numerics;
using Spillover.Learning.Stacking;

namespace Spillover.Nuisance;

/// <summary>
/// One fold's regression of the outcome on own treatment, the share of treated neighbours and the covariates; and,
/// where outcomes are missing, of being observed on the same inputs.
/// </summary>
internal sealed class OutcomeModel
{
    // Predictions are made this many at a time: enough to share the work on the trees, few enough to stay in cache.
    private const int BatchCells = 1 << 17;
    private const int BatchUnits = 1024;

    private readonly ClusteredData _data;
    private readonly FoldFeatures _features;
    private readonly Ensemble _mean;
    private readonly Ensemble? _observation;
    private readonly bool _marksLoneUnits;
    private readonly double _margin;

    public OutcomeModel(
        ClusteredData data,
        Cluster[] training,
        AnalysisOptions options,
        ulong seed,
        CancellationToken cancellation
    )
    {
        _data = data;
        _margin = PropensityFit.Margin(options);
        _marksLoneUnits =
            Array.Exists(data.Clusters, cluster => cluster.Size == 1)
            && Array.Exists(data.Clusters, cluster => cluster.Size > 1);
        int[] units = ClusteredData.UnitsOf(training),
            observed = units;
        _features = new FoldFeatures(data, data.OutcomeInputs, units);
        if (data.HasMissingOutcomes)
        {
            observed = Array.FindAll(units, unit => !double.IsNaN(data.Outcome[unit]));
            if (observed.Length == 0)
            {
                throw new InputException(
                    "All observed outcomes lie in one fold, so the others have none to learn "
                        + "from. More clusters with outcomes are needed."
                );
            }

            _observation = Fit(
                units,
                Array.ConvertAll(units, unit => double.IsNaN(data.Outcome[unit]) ? 0.0 : 1),
                true,
                RandomStream.Derive(seed, "observed")
            );
        }
        _mean = Fit(observed, FeatureMatrix.Gather(data.Outcome, observed), data.OutcomeIsBinary, seed);

        Ensemble Fit(int[] rows, double[] response, bool isBinary, ulong ownSeed) =>
            SuperLearner.Fit(
                options.OutcomeLibrary,
                new TrainingSet(Inputs(rows), response, FeatureMatrix.Gather(data.ClusterOf, rows), isBinary),
                ownSeed,
                cancellation
            );
    }

    public IReadOnlyList<LearnerOutcome> MeanLearners => _mean.Outcomes;

    public IReadOnlyList<LearnerOutcome> ObservationLearners => _observation?.Outcomes ?? [];

    /// <summary>How many probabilities of being observed have been moved up to the margin so far.</summary>
    public int Clipped { get; private set; }

    /// <summary>Each cluster's table and residuals. A table is valid only until the next one is asked for.</summary>
    public IEnumerable<(Cluster Cluster, OutcomeTable Table, double[] Residuals)> Tabulate(Cluster[] clusters)
    {
        double[] cells = new double[
            Math.Max(BatchCells, clusters.Max(cluster => OutcomeTable.CellCount(cluster.Size)))
        ];
        for (int first = 0, end = 0; first < clusters.Length; first = end)
        {
            for (int cellCount = 0, unitCount = 0; end < clusters.Length; unitCount += clusters[end++].Size)
            {
                cellCount += OutcomeTable.CellCount(clusters[end].Size);
                if (end > first && (cellCount > BatchCells || unitCount >= BatchUnits))
                    break;
            }
            Cluster[] batch = clusters[first..end];
            int[] units = ClusteredData.UnitsOf(batch);
            Predict(batch, units, cells);
            double[]? observedChances = ObservedChances(units);

            int offset = 0,
                unit = 0;
            foreach (var cluster in batch)
            {
                var table = new OutcomeTable(cells, offset, cluster.Size);
                yield return (
                    cluster,
                    table,
                    Residuals(cluster, table, observedChances is null ? [] : observedChances.AsSpan(unit, cluster.Size))
                );
                offset += OutcomeTable.CellCount(cluster.Size);
                unit += cluster.Size;
            }
        }
    }

    private static double[] Residuals(Cluster cluster, OutcomeTable table, ReadOnlySpan<double> observedChances)
    {
        double[] residuals = new double[cluster.Size];
        int count = cluster.TreatedCount;
        for (int j = 0; j < residuals.Length; j++)
        {
            int own = cluster.Treatment[j];
            if (!double.IsNaN(cluster.Outcome[j]))
            {
                residuals[j] =
                    (cluster.Outcome[j] - table[j, own, count - own])
                    / (observedChances.IsEmpty ? 1 : observedChances[j]);
            }
        }
        return residuals;
    }

    private static double[] Shares(int size)
    {
        double[] shares = new double[size];
        for (int count = 0; count < size; count++)
            shares[count] = OutcomeTable.Share(count, size);
        return shares;
    }

    private void Predict(Cluster[] batch, int[] units, double[] cells)
    {
        if (batch is not [var alone])
        {
            _mean.Predict(
                Inputs(units),
                new Sweep(
                    [0, 1],
                    Array.ConvertAll(batch, cluster => new Sweep.Run(cluster.Size, Shares(cluster.Size)))
                ),
                cells
            );
            return;
        }
        int offset = 0;
        foreach (int[] part in units.Chunk(Math.Max(64, BatchCells / (2 * alone.Size))))
        {
            var sweep = new Sweep([0, 1], [new Sweep.Run(part.Length, Shares(alone.Size))]);
            _mean.Predict(Inputs(part), sweep, cells.AsSpan(offset));
            offset += sweep.CellCount;
        }
    }

    private double[]? ObservedChances(int[] units)
    {
        if (_observation is null)
            return null;
        double[] chances = new double[units.Length];
        _observation.Predict(Inputs(units), chances);
        Clipped += PropensityFit.Clip(chances, _margin, 1);
        return chances;
    }

    private FeatureMatrix Inputs(int[] units)
    {
        double[] own = new double[units.Length],
            share = new double[units.Length];
        Cluster? cluster = null;
        for (int i = 0, count = 0; i < units.Length; i++)
        {
            if (cluster?.Index != _data.ClusterOf[units[i]])
                count = (cluster = _data.Clusters[_data.ClusterOf[units[i]]]).TreatedCount;
            own[i] = _data.Treatment[units[i]];
            share[i] = OutcomeTable.Share(count - _data.Treatment[units[i]], cluster.Size);
        }
        List<double[]> columns = [own, share, .. _features.At(units)];
        if (_marksLoneUnits)
            columns.Add(Array.ConvertAll(units, unit => _data.Clusters[_data.ClusterOf[unit]].Size == 1 ? 1.0 : 0));
        return new FeatureMatrix(units.Length, columns);
    }
}
