namespace Spillover.Model.Averages;

/// <summary>
/// For a series whose estimator has made its deviations itself. They need only be added up by sampling unit.
/// </summary>
internal sealed class CorrectedPooling(SamplingFrame? frame, int clusters, double freedom) : IPooling
{
    public int Length => frame?.Strata.Length ?? clusters;

    public double SmallSampleFactor => 1;

    public double MostDegreesOfFreedom => freedom;

    public double Centre(ReadOnlySpan<double> sums, Span<double> deviations)
    {
        deviations.Clear();
        for (int cluster = 0; cluster < sums.Length; cluster++)
            deviations[frame?.Psus[cluster] ?? cluster] += sums[cluster];
        return 0;
    }

    public double DegreesOfFreedom(ReadOnlySpan<double> deviations, double bySpread) => freedom;
}
