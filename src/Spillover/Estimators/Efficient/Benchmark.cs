namespace Spillover.Estimators.Efficient;

/// <summary>Shows how strong a known confounder is, by fitting without it.</summary>
internal static class Benchmark
{
    /// <summary>The first repeat again, with the same folds, policies, shape and kind of dependence, but these covariates.</summary>
    public static BenchmarkFit Fit(
        PolicyTask task,
        TreatmentSource source,
        Covariates reduced,
        RepeatFit first,
        Workers workers
    )
    {
        task = task with
        {
            Sample = task.Sample with { Covariates = reduced },
            Options = task.Options with
            {
                Shape = first.Shape.Kind,
                Dependence = first.Nuisance?.Sigma is null ? Dependence.None : Dependence.Intercept,
            },
        };
        RepeatFit without = new CrossFitter(task, source, workers).Fit([0], null).Fits.Repeats[0];
        var cube = new PolicyCube(task.Layout);
        double[] means = new double[cube.SeriesCount];
        foreach (Score score in without.Scores.All)
        {
            IPooling pooling = task.Variance.Pooling(without.Folds, score.Population);
            means[cube.IndexOf(score.Key)] = pooling.Centre(score.Sums.ToArray(), new double[pooling.Parts]);
        }

        return new BenchmarkFit(without.Sensitivity!, means);
    }
}
