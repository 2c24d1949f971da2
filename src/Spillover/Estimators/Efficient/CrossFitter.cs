namespace Spillover.Estimators.Efficient;

/// <summary>
/// Lays out cross-fitting as steps in the order of their needs. The first repeat decides on the intercept and the shape
/// for all, so every shard comes to the same ones; beyond that, a shard's plan has just what its own repeats need.
/// </summary>
internal sealed class CrossFitter(PolicyTask task, TreatmentSource source, Workers workers)
{
    // With this share of the clusters in its weights, a polynomial draws on shares far from the policy's, and a threshold
    // between them would bias it. With fewer, its intervals are wide already.
    private const double BroadSupport = 0.3;

    private readonly AnalysisOptions _options = task.Options;
    private readonly Plan _plan = new();

    private int PolicyValues => task.Layout.PolicyValues;

    /// <summary>Also gives the first repeat's laws of treatment, if that repeat was among those evaluated.</summary>
    public (Fits Fits, FoldTreatment[] FirstTreatments) Fit(int[] indices, IProgress<double>? progress)
    {
        var (repeats, first) = _options.ClusterModel is { } own
            ? (PlanOwnModel(own, indices), null)
            : PlanLearners(indices);
        _plan.Run(workers, progress);
        var fits = new Fits(
            Array.ConvertAll(repeats, repeat => repeat.Value),
            Messages.Noticing(ClusterEvaluator.SamplingNotice(task.Data, task.Policies.Points, _options))
        );
        return (fits, [.. (first?.Value.Folds ?? []).Select(fold => fold.Treatment!)]);
    }

    private Repeat Repeat(int index) => new(task, source, index, workers.Cancellation);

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
            task.Sample.Neighbourhood.Dependence(DependenceFit.Tested(task.Data), propensities[0].Value.Values).Test()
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
                ? new ShapeComparison(first!.Value.Values, task.Layout).Automatic()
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
        return Plan.OnDemand(() => new Propensities(folds.Value, task.Data.UnitCount));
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
            IResponseFit[] responses = repeat.FitResponses(fold);
            return repeat.Evaluate(
                fold,
                responses,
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
        ValueCollector chosen = first.Values.First(values => values.Shape == shape);
        RepeatFit fit = repeat.Result(chosen, first.Nuisance) with
        {
            Profile = ProfileTally.Summarise([.. first.Folds.Select(fold => fold.Profile)]),
        };
        if (first.Values.Length > 1)
        {
            ShapeSummary[] shapes = new ShapeComparison(first.Values, task.Layout).Summarise(
                repeat.Pooling,
                (ulong)_options.Seed
            );
            double[] effective = shapes.First(summary => summary.Shape == shape).EffectiveClusters;
            return fit with
            {
                Scores = shape.Extrapolates ? WithFreer(fit.Scores, first.Values, effective) : fit.Scores,
                Shapes = shapes,
            };
        }
        if (
            _options.LacksExactSums
            || _options.Subsample is not null
            || Enumerable
                .Range(0, PolicyValues)
                .All(point => ShapeComparison.Supports(chosen.Summarise(point), task.Layout.Populations))
        )
        {
            return fit;
        }

        // The warning of poor support names the freest shape that would have it.
        ValueCollector[] weights = repeat.Collectors(KnownShapes.All);
        workers.Map(repeat.FoldCount, fold => repeat.Weigh(fold, first.Folds[fold].Treatment!, weights));
        return fit with { Shapes = new ShapeComparison(weights, task.Layout).Summarise(null, 0) };
    }

    /// <summary>The effective clusters are the polynomial's, by policy value.</summary>
    private ScoreTable WithFreer(ScoreTable scores, ValueCollector[] shapes, double[] effective)
    {
        ScoreTable Under(Shape kind) => shapes.First(values => values.Shape.Kind == kind).Scores();
        ScoreTable freer = Under(Shape.Share);
        ScoreTable? higher = _options.Shape == Shape.Auto ? Under(Shape.Cubic) : null;
        bool IsBroad(Score score) => effective[score.Key.Point ?? 0] >= BroadSupport * task.Data.Clusters.Length;
        return new ScoreTable(
            scores.All.Select(score =>
                score with
                {
                    FreerSums = freer[score.Key].Sums,
                    HigherSums = IsBroad(score) ? higher?[score.Key].Sums : null,
                }
            )
        );
    }

    private sealed record Evaluated(FoldSummary[] Folds, ValueCollector[] Values, NuisanceFit Nuisance);
}
