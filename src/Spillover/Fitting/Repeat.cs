using Spillover.Averages;
using Spillover.Data;
using Spillover.Diagnostics;
using Spillover.Exposure;
using Spillover.Influence;
using Spillover.Learning.Numerics;
using Spillover.Learning.Stacking;
using Spillover.Nuisance;
using Spillover.Policies;
using Spillover.Preparation;
using Spillover.Responses;
using Spillover.Results;
using Spillover.Shapes;
using Spillover.Studies;

namespace Spillover.Fitting;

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
    private readonly Study _study;
    private readonly Sample _sample;
    private readonly IResponse _response;
    private readonly TreatmentSource _source;
    private readonly AnalysisOptions _options;
    private readonly int _index;
    private readonly CancellationToken _cancellation;
    private readonly ClusterEvaluator _evaluator;
    private readonly int[] _assignment;
    private readonly double[]? _residuals;

    public Repeat(Study study, TreatmentSource source, int index, CancellationToken cancellation)
    {
        _study = study;
        _sample = study.Sample;
        _response = study.Responses.Single();
        _source = source;
        _options = study.Options;
        _index = index;
        _cancellation = cancellation;
        _evaluator = new ClusterEvaluator(_options, cancellation);
        FoldCount = study.FoldCount;
        _residuals = index == 0 && Omitted.Any() ? new double[Data.UnitCount] : null;
        _assignment = _sample.GivenFolds
            ?? Fold.Assign(
                study.Design.Frame?.Psus ?? Kernels.Sequence(Data.Clusters.Length),
                FoldCount,
                _options.SeedFor("folds", index)
            );
    }

    public int FoldCount { get; }

    private ClusteredData Data => _sample.Data;

    private IEnumerable<Feature> Omitted => _study.Sampling.OmittedVariables.Concat(_sample.OmittedVariables);

    /// <summary>Of one of the three means, over all units.</summary>
    public IPooling Pooling(int mean) =>
        SamplingFrame.Pooling(_study.Design.Frame, _assignment, _study.Sampling.Average.Populations.Of(0, mean));

    public ValueCollector[] Collectors(params IShape[] shapes) =>
        Array.ConvertAll(shapes, shape => new ValueCollector(_study, shape, FoldCount)
        {
            Sensitivity =
                _index == 0
                    ? new SensitivityTally(
                        _study.Design.Policies.Descriptions.Points(),
                        _response.Names.Count,
                        _study.Sampling.Average,
                        Data.UnitCount,
                        FoldCount
                    )
                    : null,
        });

    public PropensityFit FitPropensity(int fold) =>
        _source.Known is { } known
            ? PropensityFit.Known(Data, known, Clusters(fold))
            : PropensityFit.Fit(
                Data,
                _sample.Covariates.OfTreatment,
                Clusters(fold),
                _options.PropensityModel,
                _options.SeedFor("propensity", _index, fold),
                _cancellation
            );

    public FoldTreatment FitTreatment(int fold, Propensities propensities, DependenceTest test)
    {
        bool hasIntercept =
            _options.Dependence == Dependence.Intercept
            || (_options.Dependence == Dependence.Auto && test.PValue < DependenceFit.TestLevel);
        InterceptMarginals? intercept = hasIntercept
            ? _sample.Neighbourhood.Dependence(Clusters(fold).Training, propensities.Values).FitMarginals()
            : null;
        return new FoldTreatment(_sample.Neighbourhood, propensities.Values, intercept, Clusters(fold).Training);
    }

    public IResponseFit FitResponse(int fold) =>
        _response.Fit(
            _sample.Covariates,
            Clusters(fold).Training,
            _options.SeedFor("outcome", _index, fold),
            _cancellation
        );

    public FoldSummary Evaluate(int fold, IResponseFit response, FoldTreatment treatment, ValueCollector[] values)
    {
        var profile = new ProfileTally();
        foreach (var (cluster, outcomes) in response.Tabulate(Held(fold)))
        {
            Exposures exposures = treatment.Of(cluster);
            if (_index == 0)
                profile.Add(exposures, outcomes[^1].Table);
            if (_residuals is not null)
                outcomes[^1].Residuals.CopyTo(_residuals, cluster.Start);
            Exposures? asFitted = _source.AsFitted?[fold].Of(cluster);
            foreach (var (outcome, prediction) in outcomes.Index())
            {
                var tabulated = new TabulatedCluster(exposures, prediction.Table, prediction.Residuals);
                var inputs = new ClusterInputs(cluster, tabulated, prediction.Residuals)
                {
                    SeenChances = prediction.SeenChances,
                    AsFitted = asFitted is null
                        ? null
                        : new TabulatedCluster(asFitted, prediction.Table, new double[cluster.Size]),
                };
                Collect(fold, outcome, inputs, values);
            }
        }
        return new FoldSummary(response.Learners, response.Clipped, treatment, profile);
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
        var nuisanceOf = model.Fit(Clusters(fold).Training, _options.SeedFor("outcome", _index, fold), _cancellation);
        foreach (Cluster cluster in Held(fold))
        {
            ClusterNuisance nuisance = nuisanceOf(cluster);
            Collect(fold, 0, new ClusterInputs(cluster, nuisance, DefinitionSum.Residuals(cluster, nuisance)), values);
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
        new(_index, _assignment, values.Summarise(), nuisance)
        {
            Influence = values.Influence,
            Shape = values.Shape,
            Sensitivity = values.Sensitivity?.Summarise(_assignment, _study.Design.Frame?.KeepsPlainAverage ?? true),
        };

    public OmittedVariable[] OmittedVariables(Propensities propensities) =>
        [.. Omitted.Select(variable => OmittedVariableTest.Of(variable, Data, propensities.Values, _residuals ?? []))];

    private Cluster[] Held(int fold) => _study.BySamplingUnit(Clusters(fold).Held);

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
        UnitValues units = shapes[0].Scratch(cluster);
        PolicyPoint[] points = _study.Design.Policies.Points;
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
