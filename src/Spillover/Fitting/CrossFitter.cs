using Spillover.Inference;
using Spillover.Influence;
using Spillover.Nuisance;
using Spillover.Responses;
using Spillover.Results;
using Spillover.Scheduling;
using Spillover.Shapes;
using Spillover.Studies;

namespace Spillover.Fitting;

/// <summary>
/// Lays out cross-fitting as steps in the order of their needs. The first repeat decides on the intercept and the shape
/// for all, so every shard comes to the same ones; beyond that, a shard's plan has just what its own repeats need.
/// </summary>
internal sealed class CrossFitter(Study study, TreatmentSource source, Workers workers)
{
    private readonly AnalysisOptions _options = study.Options;
    private readonly Plan _plan = new();

    private int PolicyValues => study.Header.PolicyValues;

    /// <summary>Also gives the first repeat's laws of treatment, if that repeat was among those evaluated.</summary>
    public (Fits Fits, FoldTreatment[] FirstTreatments) Fit(int[] indices, IProgress<double>? progress)
    {
        var (repeats, first) = _options.ClusterModel is { } own
            ? (PlanOwnModel(own, indices), null)
            : PlanLearners(indices);
        _plan.Run(workers, progress);
        var fits = new Fits(
            Array.ConvertAll(repeats, repeat => repeat.Value),
            Remarks.Noticing(ClusterEvaluator.SamplingNotice(study.Data, study.Design.Policies.Points, _options))
        );
        return (fits, [.. (first?.Value.Folds ?? []).Select(fold => fold.Treatment!)]);
    }

    private Repeat Repeat(int index) => new(study, source, index, workers.Cancellation);

    private Step<T[]> ForEachFold<T>(Repeat repeat, Func<int, T> work)
    {
        Step<T>[] folds = [.. Enumerable.Range(0, repeat.FoldCount).Select(fold => _plan.Add(() => work(fold)))];
        return Plan.OnDemand(() => Array.ConvertAll(folds, fold => fold.Value));
    }

    private Step<RepeatFit>[] PlanOwnModel(IClusterModel model, int[] indices) =>
        [
            .. indices
                .Select(Repeat)
                .Select(repeat =>
                {
                    var values = Plan.OnDemand(() => repeat.Collectors(AnyShape.Instance));
                    ForEachFold(repeat, fold => repeat.Evaluate(fold, model, values.Value));
                    return Plan.OnDemand(() => repeat.Result(values.Value[0], null));
                }),
        ];

    private (Step<RepeatFit>[] Repeats, Step<Evaluated>? First) PlanLearners(int[] indices)
    {
        var repeats = indices.Prepend(0).Distinct().ToDictionary(index => index, Repeat);
        var propensities = repeats.ToDictionary(repeat => repeat.Key, repeat => PlanPropensities(repeat.Value));
        var test = _plan.Add(() =>
            study.Sample.Neighbourhood.Dependence(DependenceFit.Tested(study.Data), propensities[0].Value.Values).Test()
        );

        // An assumption is tested against the other shapes, so the first repeat then evaluates them all.
        Step<Evaluated>? first =
            indices[0] == 0 || _options.Shape == Shape.Auto
                ? PlanEvaluation(repeats[0], propensities[0], test, () =>
                    _options.Shape == Shape.Any ? [AnyShape.Instance] : KnownShapes.All
                )
                : null;
        var shape = Plan.OnDemand(() =>
            _options.Shape == Shape.Auto
                ? new ShapeComparison(first!.Value.Values, study.Header).Automatic()
                : KnownShapes.Of(_options.Shape)
        );

        Step<RepeatFit>[] fits = Array.ConvertAll(indices, index =>
        {
            Repeat repeat = repeats[index];
            if (index == 0)
            {
                return Plan.OnDemand(() =>
                    WithShapes(repeat, first!.Value, shape.Value) with
                    {
                        OmittedVariables = repeat.OmittedVariables(propensities[0].Value),
                    }
                );
            }
            Step<Evaluated> evaluated = PlanEvaluation(repeat, propensities[index], test, () => [shape.Value]);
            return Plan.OnDemand(() => repeat.Result(evaluated.Value.Values[0], evaluated.Value.Nuisance));
        });
        return (fits, first);
    }

    private Step<Propensities> PlanPropensities(Repeat repeat)
    {
        Step<PropensityFit[]> folds = ForEachFold(repeat, repeat.FitPropensity);
        return Plan.OnDemand(() => new Propensities(folds.Value, study.Data.UnitCount));
    }

    private Step<Evaluated> PlanEvaluation(
        Repeat repeat,
        Step<Propensities> propensities,
        Step<DependenceTest> test,
        Func<IShape[]> shapes
    )
    {
        var values = Plan.OnDemand(() => repeat.Collectors(shapes()));
        Step<FoldSummary[]> folds = ForEachFold(repeat, fold =>
        {
            IResponseFit response = repeat.FitResponse(fold);
            return repeat.Evaluate(
                fold,
                response,
                repeat.FitTreatment(fold, propensities.Value, test.Value),
                values.Value
            );
        });
        return Plan.OnDemand(() =>
            new Evaluated(folds.Value, values.Value, repeat.Summarise(test.Value, propensities.Value, folds.Value))
        );
    }

    private RepeatFit WithShapes(Repeat repeat, Evaluated first, IShape shape)
    {
        RepeatFit fit = repeat.Result(first.Values.First(values => values.Shape == shape), first.Nuisance) with
        {
            Profile = ProfileTally.Summarise([.. first.Folds.Select(fold => fold.Profile)]),
        };
        if (first.Values.Length > 1)
        {
            return fit with
            {
                Shapes = new ShapeComparison(first.Values, study.Header).Summarise(
                    repeat.Pooling,
                    (ulong)_options.Seed
                ),
            };
        }
        if (
            _options.LacksExactSums
            || _options.Subsample is not null
            || fit.Points.Take(PolicyValues)
                .All(point => ShapeComparison.Supports(point, study.Header.Layout.Populations))
        )
        {
            return fit;
        }

        // The warning of poor support names the freest shape that would have it.
        ValueCollector[] weights = repeat.Collectors(KnownShapes.All);
        workers.Map(repeat.FoldCount, fold => repeat.Weigh(fold, first.Folds[fold].Treatment!, weights));
        return fit with { Shapes = new ShapeComparison(weights, study.Header).Summarise(null, 0) };
    }

    private sealed record Evaluated(FoldSummary[] Folds, ValueCollector[] Values, NuisanceFit Nuisance);
}
