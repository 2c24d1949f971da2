using Spillover.Learning.Stacking;

namespace Spillover.Estimators.Efficient;

/// <summary>What is left of one fold's models once its clusters are evaluated.</summary>
internal sealed record FoldSummary(
    IReadOnlyList<(string Model, IReadOnlyList<LearnerOutcome> Learners)> Learners,
    int Clipped,
    FoldTreatment? Treatment,
    ProfileTally Profile
);

/// <summary>One split of the clusters into folds, and what is fitted and evaluated in each.</summary>
internal sealed class Repeat
{
    private readonly PolicyTask _task;
    private readonly Sample _sample;

    private readonly TreatmentSource _source;
    private readonly AnalysisOptions _options;
    private readonly int _index;
    private readonly CancellationToken _cancellation;
    private readonly ClusterEvaluator _evaluator;
    private readonly int[] _assignment;
    private readonly double[]? _residuals;

    public Repeat(PolicyTask task, TreatmentSource source, int index, CancellationToken cancellation)
    {
        _task = task;
        _sample = task.Sample;

        _source = source;
        _options = task.Options;
        _index = index;
        _cancellation = cancellation;
        _evaluator = new ClusterEvaluator(_options, cancellation);
        FoldCount = task.FoldCount;
        _residuals = index == 0 && Omitted.Any() ? new double[Data.UnitCount] : null;
        _assignment = _sample.GivenFolds
            ?? Fold.Assign(
                task.Variance.Frame?.Psus ?? Kernels.Sequence(Data.Clusters.Length),
                FoldCount,
                _options.SeedFor("folds", index)
            );
    }

    public int FoldCount { get; }

    private ClusteredData Data => _sample.Data;

    private IEnumerable<Feature> Omitted => _task.Sampling.OmittedVariables.Concat(_sample.OmittedVariables);

    /// <summary>Of one of the three means, over all units.</summary>
    public IPooling Pooling(int mean) =>
        _task.Variance.Pooling(_assignment, _task.Sampling.Average.Populations.Of(0, mean));

    public ValueCollector[] Collectors(params IShape[] shapes) =>
        Array.ConvertAll(shapes, shape => new ValueCollector(_task, shape, FoldCount)
        {
            Sensitivity =
                _index == 0
                    ? new SensitivityTally(
                        _task.Policies.Descriptions.Points(),
                        _task.Layout.Responses.Length,
                        _task.Sampling.Average,
                        Data.UnitCount,
                        FoldCount
                    )
                    : null,
        });

    public PropensityFit FitPropensity(int fold)
    {
        if (_source.Known is { } known)
            return PropensityFit.Known(Data, known, Clusters(fold));
        ulong seed = _options.SeedFor("propensity", _index, fold);
        PropensityFit Fit() =>
            PropensityFit.Fit(
                Data,
                _sample.Covariates.OfTreatment,
                Clusters(fold),
                _options.PropensityModel,
                seed,
                _cancellation
            );
        return _options.Memory?.Recall(Data, _sample.Covariates.OfTreatment, Clusters(fold), seed, Fit) ?? Fit();
    }

    public FoldTreatment FitTreatment(int fold, Propensities propensities, DependenceTest test)
    {
        bool hasIntercept =
            _options.Dependence == Dependence.Intercept
            || (
                !_source.IsDeclared
                && _options.Dependence == Dependence.Auto
                && test.PValue < DependenceFit.Level(areKnown: _source.Known is not null)
            );
        InterceptMarginals? intercept = hasIntercept
            ? _sample.Neighbourhood.Dependence(Clusters(fold).Training, propensities.Values).FitMarginals()
            : null;
        return new FoldTreatment(
            _sample.Neighbourhood,
            propensities.Values,
            intercept,
            Clusters(fold).Training,
            _source.Drawn
        );
    }

    public IResponseFit[] FitResponses(int fold) =>
        [
            .. _task.Responses.Select(response =>
                response.Fit(
                    _sample.Covariates,
                    Clusters(fold).Training,
                    _options.SeedFor("outcome", _index, fold),
                    _cancellation
                )
            ),
        ];

    public FoldSummary Evaluate(int fold, IResponseFit[] responses, FoldTreatment treatment, ValueCollector[] values)
    {
        var profile = new ProfileTally();
        int first = 0;
        foreach (var (place, response) in responses.Index())
        {
            foreach (var (cluster, predictions) in response.Tabulate(Held(fold)))
            {
                Exposures exposures = treatment.Of(cluster);
                // The report's profile and the tests of omitted variables are of the first outcome.
                if (_index == 0 && place == 0)
                {
                    profile.Add(exposures, predictions[^1].Table);
                    if (_residuals is not null)
                        predictions[^1].Residuals.CopyTo(_residuals, cluster.Start);
                }

                Exposures? asFitted = _source.AsFitted?[fold].Of(cluster);
                foreach (var (offset, prediction) in predictions.Index())
                {
                    Collect(
                        fold,
                        first + offset,
                        Inputs(Showing(cluster, place), exposures, asFitted, prediction),
                        values
                    );
                }
            }

            first += _task.Responses[place].Names.Count;
        }

        return new FoldSummary(
            [.. responses.SelectMany(response => response.Learners)],
            responses.Max(response => response.Clipped),
            treatment,
            profile
        );
    }

    /// <summary>
    /// Every shape's weights, which need no outcome model. A policy that is learned from that model gets none.
    /// </summary>
    public ValueCollector[] Weigh(int fold, FoldTreatment treatment, ValueCollector[] values)
    {
        foreach (Cluster cluster in Held(fold))
        {
            double[] residuals = new double[cluster.Size];
            var tabulated = new TabulatedCluster(treatment.Of(cluster), null, residuals);
            Collect(fold, 0, new ClusterInputs(cluster, tabulated, residuals), values, skipsLearned: true);
        }
        return values;
    }

    public FoldSummary Evaluate(int fold, IClusterModel model, ValueCollector[] values)
    {
        Cluster[] Shown(Cluster[] clusters, int outcome) =>
            Array.ConvertAll(clusters, cluster => Showing(cluster, outcome));
        for (int outcome = 0; outcome < _sample.Outcomes.Count; outcome++)
        {
            var nuisanceOf = model.Fit(
                Shown(Clusters(fold).Training, outcome),
                _options.SeedFor("outcome", _index, fold),
                _cancellation
            );
            foreach (Cluster cluster in Shown(Held(fold), outcome))
            {
                ClusterNuisance nuisance = nuisanceOf(cluster);
                Collect(
                    fold,
                    outcome,
                    new ClusterInputs(cluster, nuisance, DefinitionSum.Residuals(cluster, nuisance)),
                    values
                );
            }
        }
        return new FoldSummary([], 0, null, new ProfileTally());
    }

    public NuisanceFit Summarise(DependenceTest test, Propensities propensities, FoldSummary[] folds) =>
        new(
            test,
            folds.Average(fold => fold.Treatment?.Sigma),
            PropensitySummary.Of(
                Data.OfEligible(propensities.Values),
                Data.OfEligible(Data.Treatment),
                propensities.Folds.Sum(fold => fold.Clipped)
            ),
            folds.Sum(fold => fold.Clipped),
            [
                .. LearnerFit.Average("propensity", propensities.Folds.Select(fold => fold.Learners)),
                .. LearnerFit.ByModel(folds.SelectMany(fold => fold.Learners)),
            ]
        );

    public RepeatFit Result(ValueCollector values, NuisanceFit? nuisance) =>
        new(_index, _assignment, values.Scores(), nuisance)
        {
            Shape = values.Shape,
            Sensitivity = values.Sensitivity?.Summarise(_assignment, _task.Variance.Frame?.KeepsPlainAverage ?? true),
        };

    public OmittedVariable[] OmittedVariables(Propensities propensities) =>
        [.. Omitted.Select(variable => OmittedVariableTest.Of(variable, Data, propensities.Values, _residuals ?? []))];

    private static ClusterInputs Inputs(
        Cluster cluster,
        Exposures exposures,
        Exposures? asFitted,
        Prediction prediction
    ) =>
        new(cluster, new TabulatedCluster(exposures, prediction.Table, prediction.Residuals), prediction.Residuals)
        {
            SeenChances = prediction.SeenChances,
            AsFitted = asFitted is null
                ? null
                : new TabulatedCluster(asFitted, prediction.Table, new double[cluster.Size]),
        };

    private Cluster Showing(Cluster cluster, int outcome) =>
        cluster.WithOutcome(_sample.Outcomes[outcome].Coded.Values);

    private Cluster[] Held(int fold) => _task.BySamplingUnit(Clusters(fold).Held);

    private Fold Clusters(int fold) => Fold.Of(Data, _assignment, fold);

    private void Collect(
        int fold,
        int outcome,
        ClusterInputs inputs,
        ValueCollector[] shapes,
        bool skipsLearned = false
    )
    {
        var (cluster, nuisance, residuals) = inputs;
        UnitValues units = shapes[0].Blank(cluster);
        PolicyPoint[] points = _task.Policies.Points;
        for (int point = 0; point < points.Length; point++)
        {
            if (skipsLearned && points[point].Policy is LeastPolicy)
                continue;
            IPolicyLaw? law = _evaluator.Law(points[point], nuisance);
            foreach (ValueCollector values in shapes)
            {
                _evaluator.Evaluate(points[point], law, values.Shape, inputs, _index, units);
                values.Add(fold, outcome, point, cluster, units);
                values.Evidence.Add(fold, outcome, point, cluster, units.Weights, inputs.SeenChances);
            }
        }

        foreach (ValueCollector values in skipsLearned ? [] : shapes)
            values.Sensitivity?.Add(fold, outcome, cluster, residuals);
    }
}
