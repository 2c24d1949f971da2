using Spillover.Learning.Stacking;

namespace Spillover.Model.Responses;

/// <summary>Values by unit, NaN where missing.</summary>
internal sealed record ObservedResponse(NamedResponse Name, double[] Values, bool IsBinary);

/// <summary>A binary or continuous outcome, which some units may lack.</summary>
internal sealed class PlainOutcome(ExposureInputs inputs, ObservedResponse outcome, ModelSettings settings) : IResponse
{
    public IReadOnlyList<NamedResponse> Names => [outcome.Name];

    public double[]? Complete =>
        inputs.Data.HasGaps(outcome.Values) ? null
        : inputs.Data.Measured is null ? outcome.Values
        : Array.ConvertAll(outcome.Values, value => double.IsNaN(value) ? 0 : value);

    public ResponseStatuses Statuses(int response) =>
        Model.Responses.ResponseStatuses.Of(outcome.Values, outcome.IsBinary);

    public IResponseFit Fit(Covariates covariates, Cluster[] training, ulong seed, CancellationToken cancellation) =>
        new OutcomeModel(inputs, covariates, outcome, settings, training, seed, cancellation);
}

/// <summary>
/// One fold's regression of the outcome; and, where outcomes are missing, of being observed on the same inputs.
/// </summary>
internal sealed class OutcomeModel : IResponseFit
{
    private readonly ExposureInputs _inputs;
    private readonly ClusteredData _data;
    private readonly ObservedResponse _outcome;
    private readonly FoldFeatures _features;
    private readonly FoldFeatures _observationFeatures;
    private readonly Ensemble _mean;
    private readonly Ensemble? _observation;
    private readonly double _margin;

    public OutcomeModel(
        ExposureInputs inputs,
        Covariates covariates,
        ObservedResponse outcome,
        ModelSettings settings,
        Cluster[] training,
        ulong seed,
        CancellationToken cancellation
    )
    {
        _inputs = inputs;
        _data = inputs.Data;
        _outcome = outcome;
        _margin = settings.Margin;
        int[] units = inputs.TrainingUnits(training);
        int[] observed = units;
        _features = _observationFeatures = FoldFeatures.ForOutcome(_data, covariates.OfOutcome, units);
        if (_data.HasGaps(outcome.Values) || units.Length == 0)
        {
            observed = Array.FindAll(units, unit => !double.IsNaN(outcome.Values[unit]));
            if (observed.Length == 0)
            {
                throw new InputException(
                    "All observed outcomes lie in one fold, so the others have none to learn "
                        + "from. More clusters with outcomes are needed."
                );
            }
            double[] isObserved = Array.ConvertAll(units, unit => double.IsNaN(outcome.Values[unit]) ? 0.0 : 1);
            _observationFeatures = FoldFeatures.ForBeingSeen(_data, covariates.OfBeingSeen, units, unit =>
                !double.IsNaN(outcome.Values[unit])
            );
            _observation = SuperLearner.FitChance(
                settings.Learners,
                Set(_observationFeatures, units, isObserved, isBinary: true),
                RandomStream.Derive(seed, "observed"),
                cancellation
            );
        }
        _mean = SuperLearner.Fit(
            settings.Learners,
            Set(_features, observed, FeatureMatrix.Gather(outcome.Values, observed), outcome.IsBinary),
            seed,
            cancellation,
            undersmooths: inputs.MayBeConfounded
        );

        TrainingSet Set(FoldFeatures features, int[] rows, double[] response, bool isBinary) =>
            new(Inputs(features, rows), response, FeatureMatrix.Gather(_data.ClusterOf, rows), isBinary);
    }

    public IReadOnlyList<(string Model, IReadOnlyList<LearnerOutcome> Learners)> Learners =>
        [(_outcome.Name.Name, _mean.Outcomes), ("observed", _observation?.Outcomes ?? [])];

    public int Clipped { get; private set; }

    public IEnumerable<(Cluster Cluster, Prediction[] Outcomes)> Tabulate(Cluster[] clusters)
    {
        double[] cells = new double[_inputs.LargestBatch(clusters)];
        foreach (TableBatch batch in _inputs.Batches(clusters))
        {
            _inputs.Predict(_mean, batch, units => _inputs.Columns(_features, units), cells);
            double[]? chances = ObservedChances(batch.Units);
            int first = 0;
            foreach (var (index, cluster) in batch.Clusters.Index())
            {
                OutcomeTable table = batch.Table(index, cells);
                double[]? own = chances?[first..(first + cluster.Size)];
                yield return (cluster, [new Prediction(table, Residuals(cluster, table, own)) { SeenChances = own }]);
                first += cluster.Size;
            }
        }
    }

    private double[] Residuals(Cluster cluster, OutcomeTable table, ReadOnlySpan<double> observedChances)
    {
        double[] residuals = new double[cluster.Size];
        for (int j = 0; j < residuals.Length; j++)
        {
            double residual =
                _outcome.Values[cluster.Start + j] - table[j, cluster.Treatment[j], _inputs.Levels[cluster.Start + j]];
            if (!double.IsNaN(_outcome.Values[cluster.Start + j]))
                residuals[j] = residual / (observedChances.IsEmpty ? 1 : observedChances[j]);
        }
        return residuals;
    }

    private double[]? ObservedChances(int[] units)
    {
        if (_observation is null)
            return null;
        double[] chances = new double[units.Length];
        _observation.Predict(Inputs(_observationFeatures, units), chances);
        for (int place = 0; place < units.Length; place++)
            chances[place] = _data.IsMeasured(units[place]) ? chances[place] : 1;
        Clipped += PropensityFit.Clip(chances, _margin, 1);
        return chances;
    }

    private FeatureMatrix Inputs(FoldFeatures features, int[] units) =>
        new(units.Length, _inputs.Columns(features, units));
}
