using Spillover.Learning.Numerics;

namespace Spillover.Averages;

/// <summary>
/// A weighted mean whose variance sums the products of dependent parts, after Conley, "GMM Estimation with Cross Sectional
/// Dependence", and Leung, "Causal Inference Under Approximate Neighborhood Interference".
/// </summary>
internal sealed class DependentPooling(Dependents dependents, double[] totals) : IPooling
{
    // Where nearly every pair is dependent there is nothing to compare, and the evidence marks the row.
    private const double MostDependent = 0.99;

    public int Parts => totals.Length;

    /// <summary>Centring on the estimate takes from the variance the share b of all pairs that are dependent.</summary>
    public double SmallSampleFactor { get; } =
        1
        / Math.Sqrt(
            1
                - Math.Min(
                    MostDependent,
                    (Kernels.Dot(totals, totals) + dependents.Between(totals)) / totals.Length / totals.Length
                )
        );

    public double MostDegreesOfFreedom => double.PositiveInfinity;

    public double Centre(ReadOnlySpan<double> sums, Span<double> deviations)
    {
        double estimate = Kernels.Sum(sums) / sums.Length;
        for (int part = 0; part < sums.Length; part++)
            deviations[part] = (sums[part] - estimate * totals[part]) / sums.Length;
        return estimate;
    }

    /// <summary>The double sum can be negative, so half of the independent parts' variance is a floor.</summary>
    public double Variance(ReadOnlySpan<double> deviations)
    {
        double own = Kernels.Dot(deviations, deviations);
        return Math.Max(own + dependents.Between(deviations), own / 2);
    }

    public double DegreesOfFreedom(ReadOnlySpan<double> deviations, double bySpread)
    {
        using var scratch = new Scratch();
        Span<double> shares = scratch.Unset(Parts).Span;
        double own = Kernels.Dot(deviations, deviations);
        for (int part = 0; part < Parts; part++)
            shares[part] = deviations[part] * deviations[part] / own;
        return Math.Max(2, 1 / (Kernels.Dot(shares, shares) + dependents.Between(shares)));
    }

    public IReadOnlyList<Memory<double>> AsIndependent(IReadOnlyList<Memory<double>> deviations)
    {
        if (deviations.Count < 2)
            return deviations;
        using var scratch = new Scratch();
        Span<double> product = scratch.Unset(Parts).Span;
        double[][] covariances = new double[deviations.Count][];
        foreach (var (row, own) in deviations.Index())
        {
            dependents.Multiply(own.Span, product);
            covariances[row] = new double[deviations.Count];
            for (int other = 0; other < deviations.Count; other++)
                covariances[row][other] = Kernels.Dot(product, deviations[other].Span);
            covariances[row][row] = Math.Max(covariances[row][row], Kernels.Dot(own.Span, own.Span) / 2);
        }

        return [.. SymmetricRoot.Of(covariances).Select(row => row.AsMemory())];
    }
}
