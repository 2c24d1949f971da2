namespace Spillover.Estimators.Efficient;

/// <summary>
/// Lays out cross-fitting as steps in the order of their needs. The first repeat decides on the intercept and the shape
/// for all, so every shard comes to the same ones; beyond that, a shard's plan has just what its own repeats need.
/// </summary>
internal sealed class CrossFitter(
    PolicyQuestion question,
    PolicyTask task,
    PolicyModels models,
    Workers workers,
    TreatmentLaws? asFitted = null
)
{
    // Threshold: With this share of the clusters in its weights, a quadratic gets the cubic's error if that is larger.
    // It draws on shares far from the policy's, and a threshold between them would bias it. With fewer, its intervals
    // are wide already.
    private const double BroadSupport = 0.3;

    private readonly TreatmentLaws _laws = models.Treatment.Among(task.Units.Neighbourhood, question.Dependence);
    private readonly Plan _plan = new();

    private int PolicyValues => task.Layout.PolicyValues;

    public RepeatFit[] Fit(int[] indices, IProgress<double>? progress)
    {
        Func<RepeatFit>[] repeats = question.Model is { } own
            ? Array.ConvertAll(indices, index => PlanOwnModel(own, Repeat(index)))
            : PlanLearners(indices);
        _plan.Run(workers, progress);
        return Array.ConvertAll(repeats, repeat => repeat());
    }

    private Repeat Repeat(int index) => new(task, question.Sums, models.Treatment[index].Split, workers.Cancellation);

    private Func<RepeatFit> PlanOwnModel(IClusterModel model, Repeat repeat)
    {
        var values = Plan.OnDemand(() => repeat.Collectors(AnyShape.Instance));
        repeat.Split.CrossFit(fold => repeat.Evaluate(fold, model, values.Value)).In(_plan);
        return () => repeat.Result(values.Value[0], null);
    }

    private Func<RepeatFit>[] PlanLearners(int[] indices)
    {
        foreach (int index in indices.Prepend(0).Distinct())
            models.Treatment[index].Folds.In(_plan);
        _plan.Add(() => _laws.Test);

        // An assumption is tested against the other shapes, so the first repeat then evaluates them all.
        Step<Evaluated>? first =
            indices[0] == 0 || question.Shape == Shape.Auto
                ? PlanEvaluation(Repeat(0), () => question.Shape == Shape.Any ? [AnyShape.Instance] : KnownShapes.All)
                : null;
        var shape = Plan.OnDemand(() =>
            question.Shape == Shape.Auto
                ? new ShapeComparison(first!.Value.Values, task.Layout).Automatic()
                : KnownShapes.Of(question.Shape)
        );
        Func<RepeatFit> Later(Step<Evaluated> step) =>
            () => step.Value.Repeat.Result(step.Value.Values[0], step.Value.Nuisance);
        return Array.ConvertAll(indices, index =>
            index == 0
                ? () => WithShapes(first!.Value, shape.Value)
                : Later(PlanEvaluation(Repeat(index), () => [shape.Value]))
        );
    }

    private Step<Evaluated> PlanEvaluation(Repeat repeat, Func<IShape[]> shapes)
    {
        var values = Plan.OnDemand(() => repeat.Collectors(shapes()));
        CrossFitted<FoldSummary> folds = repeat
            .Split.CrossFit(fold =>
                repeat.Evaluate(
                    fold,
                    repeat.FitResponses(fold, models.Covariates),
                    _laws[fold],
                    asFitted?[fold],
                    values.Value
                )
            )
            .In(_plan);
        return Plan.OnDemand(() => new Evaluated(repeat, folds.All, values.Value, repeat.Summarise(_laws, folds.All)));
    }

    private RepeatFit WithShapes(Evaluated first, IShape shape)
    {
        Repeat repeat = first.Repeat;
        ValueCollector chosen = first.Values.First(values => values.Shape == shape);
        RepeatFit fit = repeat.Result(chosen, first.Nuisance) with
        {
            Profile = ProfileTally.Summarise([.. first.Folds.Select(fold => fold.Profile)]),
            OmittedVariables = repeat.OmittedVariables(models.Treatment[0]),
        };
        if (first.Values.Length > 1)
        {
            ShapeSummary[] shapes = new ShapeComparison(first.Values, task.Layout).Summarise(
                repeat.Pooling,
                (ulong)repeat.Split.Seed
            );
            double[] effective = shapes.First(summary => summary.Shape == shape).EffectiveClusters;
            return fit with
            {
                Scores = shape.Extrapolates ? WithFreer(fit.Scores, first.Values, effective) : fit.Scores,
                Shapes = shapes,
            };
        }
        if (
            !question.Sums.AreExact
            || Enumerable
                .Range(0, PolicyValues)
                .All(point => ShapeComparison.Supports(chosen.Summarise(point), task.Layout.Populations))
        )
        {
            return fit;
        }

        // The warning of poor support names the freest shape that would have it.
        ValueCollector[] weights = repeat.Weigh(KnownShapes.All, _laws, workers).Values;
        return fit with { Shapes = new ShapeComparison(weights, task.Layout).Summarise(null, 0) };
    }

    /// <summary>The effective clusters are the polynomial's, by policy value.</summary>
    private ScoreTable WithFreer(ScoreTable scores, ValueCollector[] shapes, double[] effective)
    {
        ScoreTable Under(Shape kind) => shapes.First(values => values.Shape.Kind == kind).Scores();
        ScoreTable freer = Under(Shape.Share);
        ScoreTable? higher = question.Shape == Shape.Auto ? Under(Shape.Cubic) : null;
        bool IsBroad(MeanScore score) => effective[score.Key.Point ?? 0] >= BroadSupport * task.Data.Clusters.Length;
        return new ScoreTable(
            scores.Means.Select(score =>
                score with
                {
                    FreerSums = freer[score.Key].Sums,
                    HigherSums = IsBroad(score) ? higher?[score.Key].Sums : null,
                }
            )
        );
    }

    private sealed record Evaluated(Repeat Repeat, FoldSummary[] Folds, ValueCollector[] Values, NuisanceFit Nuisance);
}
