namespace Spillover.Estimators.Efficient;

/// <summary>Lee, Zeng and Hudgens' cross-fitted estimator, with any refit for a benchmark.</summary>
internal sealed class EfficientEstimator(PolicyTask task, TreatmentSource source) : IEstimator
{
    public ILayout Layout => task.Layout;

    public Messages Messages => task.Policies.Messages;

    public Fits Fit(int[] repeats, Workers workers, IProgress<double>? progress)
    {
        var (fits, treatments) = new CrossFitter(task, source, workers).Fit(repeats, progress);
        if (
            task.Sample.BenchmarkCovariates is not { } reduced
            || fits.Repeats is not [{ Index: 0 } first, .. var later]
        )
        {
            return fits;
        }

        BenchmarkFit without = Benchmark.Fit(task, source with { AsFitted = treatments }, reduced, first, workers);
        return fits with { Repeats = [first with { Benchmark = without }, .. later] };
    }
}
