namespace Spillover.Model.Averages;

/// <summary>
/// A weighted mean whose variance sums the products of dependent PSUs, after Conley, "GMM Estimation with Cross Sectional
/// Dependence", and Leung, "Causal Inference Under Approximate Neighborhood Interference".
/// </summary>
internal sealed class DependentPooling(Dependents dependents, ClusterValues totals) : IPooling
{
    // Where nearly every pair is dependent there is nothing to compare, and the evidence marks the row.
    private const double MostDependent = 0.99;

    public int Length => totals.Count;

    /// <summary>Centring on the estimate takes from the variance the share b of all pairs that are dependent.</summary>
    public double SmallSampleFactor { get; } =
        1 / Math.Sqrt(1 - Math.Min(MostDependent, dependents.ShareOfPairs(totals)));

    public double MostDegreesOfFreedom => double.PositiveInfinity;

    public double Centre(ReadOnlySpan<double> sums, Span<double> deviations)
    {
        double estimate = Kernels.Sum(sums) / sums.Length;
        sums.CopyTo(deviations);
        totals.AddTo(deviations, -estimate);
        Kernels.Scale(deviations, 1.0 / sums.Length);
        return estimate;
    }

    public double Variance(ReadOnlySpan<double> deviations) => dependents.Variance(deviations);

    public double DegreesOfFreedom(ReadOnlySpan<double> deviations, double bySpread) =>
        dependents.DegreesOfFreedom(deviations);

    public IReadOnlyList<Memory<double>> AsIndependent(IReadOnlyList<Memory<double>> deviations) =>
        dependents.AsIndependent(deviations);
}
