namespace Spillover.Estimators.Efficient;

/// <summary>What the outcome's models see, and the model of treatment.</summary>
internal sealed record PolicyModels(Covariates Covariates, PropensityModel Treatment)
{
    /// <summary>With these further inputs to the outcome's models.</summary>
    public PolicyModels Seeing(Feature[] features)
    {
        ModelInputs With(ModelInputs inputs) => inputs with { Features = [.. inputs.Features, .. features] };
        return this with
        {
            Covariates = Covariates with
            {
                OfOutcome = With(Covariates.OfOutcome),
                OfBeingSeen = With(Covariates.OfBeingSeen),
            },
        };
    }
}

/// <summary>Lee, Zeng and Hudgens' cross-fitted estimator.</summary>
/// <param name="Question">What is asked.</param>
/// <param name="Task">Of whom.</param>
/// <param name="Models">With all the covariates.</param>
/// <param name="Reduced">Without the benchmark's, if there is one.</param>
internal sealed record EfficientEstimator(
    PolicyQuestion Question,
    PolicyTask Task,
    PolicyModels Models,
    PolicyModels? Reduced
) : IEstimator
{
    public ILayout Layout => Task.Layout;

    public Messages Messages =>
        Messages.Join(Task.Policies.Messages, Messages.Noticing(Question.Sums.Explain(Task.Data)));

    public RepeatFit[] Fit(int[] repeats, Workers workers, IProgress<double>? progress)
    {
        RepeatFit[] fits = new CrossFitter(Question, Task, Models, workers).Fit(repeats, progress);
        if (
            Models.Treatment.Known?.Lottery is { } lottery
            && Task.Units.Neighbourhood is not LinkedUnits { Around: not null }
        )
        {
            fits = AbsentWeights.AllowFor(fits, this, lottery, workers);
        }

        return Reduced is not null && fits is [{ Index: 0 } first, .. var later]
            ? [first with { Benchmark = Benchmark(first, Reduced, workers) }, .. later]
            : fits;
    }

    /// <summary>
    /// Shows how strong a known confounder is: the first repeat again, with the same folds, policies, shape and kind of
    /// dependence, but fewer covariates.
    /// </summary>
    private BenchmarkFit Benchmark(RepeatFit first, PolicyModels reduced, Workers workers)
    {
        PolicyQuestion alike = Question with
        {
            Shape = first.Shape.Kind,
            Dependence = first.Nuisance?.Sigma is null ? Dependence.None : Dependence.Intercept,
        };
        TreatmentLaws asFitted = Models.Treatment.Among(Task.Units.Neighbourhood, Question.Dependence);
        RepeatFit without = new CrossFitter(alike, Task, reduced, workers, asFitted).Fit([0], null)[0];
        var cube = new PolicyCube(Task.Layout);
        double[] means = new double[cube.SeriesCount];
        foreach (Score score in without.Scores.All)
        {
            IPooling pooling = Task.Variance.Pooling(without.Folds, score.Population);
            means[cube.IndexOf(score.Key)] = pooling.Centre(score.Sums.ToArray(), new double[pooling.Length]);
        }
        return new BenchmarkFit(without.Sensitivity!, means);
    }
}
