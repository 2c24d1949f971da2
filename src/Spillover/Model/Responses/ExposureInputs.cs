using Spillover.Learning.Stacking;

namespace Spillover.Model.Responses;

/// <summary>
/// What a model of the response sees: own treatment, a level of exposure as a share of the highest, and the covariates.
/// The level is the number of neighbours treated, or whatever else the design varies.
/// </summary>
internal class ExposureInputs(ClusteredData data, Func<int, int> highest, int[] levels)
{
    // Predictions are made this many at a time: enough to share the work on the trees, few enough to stay in cache.
    private const int BatchCells = 1 << 17;
    private const int BatchUnits = 1024;

    private readonly bool _marksLoneUnits =
        Enumerable.Range(0, data.UnitCount).DistinctBy(unit => highest(unit) == 0).Count() > 1;

    private readonly bool _marksEligible =
        data.Eligible is not null && data.MeasuredIn(data.Clusters).DistinctBy(data.IsEligible).Count() > 1;

    public ClusteredData Data => data;

    /// <summary>Each unit's observed level.</summary>
    public int[] Levels => levels;

    /// <summary>Puts units in the order in which the outcome's models are trained.</summary>
    public required Func<int[], int[]> InTrainingOrder { private get; init; }

    /// <summary>Whether a model's bias can reach an estimate, so that it is worth trading for noise.</summary>
    public virtual bool MayBeConfounded => true;

    public static ExposureInputs Of(
        ClusteredData data,
        INeighbourhood neighbourhood,
        Func<int[], int[]> inTrainingOrder
    ) =>
        new(
            data,
            neighbourhood.Count,
            Array.ConvertAll(neighbourhood.Totals(Array.ConvertAll(data.Treatment, own => (double)own)), count =>
                (int)count
            )
        )
        {
            InTrainingOrder = inTrainingOrder,
        };

    public int[] TrainingUnits(Cluster[] training) => InTrainingOrder(data.MeasuredIn(training));

    /// <summary>The columns of exposure as it was observed, and then the features.</summary>
    public virtual List<double[]> Columns(FoldFeatures features, int[] units)
    {
        double[] own = new double[units.Length];
        double[] share = new double[units.Length];
        for (int i = 0; i < units.Length; i++)
        {
            own[i] = data.Treatment[units[i]];
            share[i] = OutcomeTable.Share(levels[units[i]], highest(units[i]));
        }

        List<double[]> columns = [own, share, .. features.At(units), .. Eligibility(units)];
        if (_marksLoneUnits)
            columns.Add(Array.ConvertAll(units, unit => highest(unit) == 0 ? 1.0 : 0));
        return columns;
    }

    /// <summary>Fills a batch's cells with a model's predictions at every exposure, from columns that begin with ours.</summary>
    public virtual void Predict(Ensemble model, TableBatch batch, Func<int[], List<double[]>> columns, double[] cells)
    {
        int offset = 0;
        foreach (var (units, sweep) in batch.Sweeps)
        {
            model.Predict(new FeatureMatrix(units.Length, columns(units)), sweep, cells.AsSpan(offset));
            offset += sweep.CellCount;
        }
    }

    public IEnumerable<TableBatch> Batches(Cluster[] clusters)
    {
        List<Cluster> batch = [];
        int cells = 0;
        int units = 0;
        foreach (var cluster in clusters)
        {
            int added = TableBatch.CellsOf(cluster, highest);
            if (batch.Count > 0 && (cells + added > BatchCells || units >= BatchUnits))
            {
                yield return new TableBatch([.. batch], highest, BatchCells);
                batch.Clear();
                cells = units = 0;
            }
            batch.Add(cluster);
            cells += added;
            units += cluster.Size;
        }
        yield return new TableBatch([.. batch], highest, BatchCells);
    }

    /// <summary>Enough cells for any batch of these clusters.</summary>
    public int LargestBatch(Cluster[] clusters)
    {
        int[] cells = Array.ConvertAll(clusters, cluster => TableBatch.CellsOf(cluster, highest));
        return Math.Max((int)Math.Min(BatchCells, cells.Sum(own => (long)own)), cells.Max());
    }

    /// <summary>A column that says who is eligible, if that varies among the measured.</summary>
    protected double[][] Eligibility(int[] units) =>
        _marksEligible ? [Array.ConvertAll(units, unit => data.IsEligible(unit) ? 1.0 : 0)] : [];
}
