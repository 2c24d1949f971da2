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

    /// <summary>The double sum can be negative, so half of the independent PSUs' variance is a floor.</summary>
    public double Variance(ReadOnlySpan<double> deviations)
    {
        double own = Kernels.Dot(deviations, deviations);
        return Math.Max(own + dependents.Between(deviations), own / 2);
    }

    public double DegreesOfFreedom(ReadOnlySpan<double> deviations, double bySpread)
    {
        using var scratch = new Scratch();
        Span<double> shares = scratch.Unset(Length).Span;
        double own = Kernels.Dot(deviations, deviations);
        Kernels.Multiply(shares, deviations, deviations);
        Kernels.Scale(shares, 1 / own);
        return Math.Max(2, 1 / (Kernels.Dot(shares, shares) + dependents.Between(shares)));
    }

    /// <summary>
    /// The rows of a fine grid span few directions, so the pairs are summed along those alone. Negative variances are
    /// taken as zero, and a row that is under its floor makes up the rest as if the PSUs were independent.
    /// </summary>
    public IReadOnlyList<Memory<double>> AsIndependent(IReadOnlyList<Memory<double>> deviations)
    {
        if (deviations.Count < 2)
            return deviations;
        using var scratch = new Scratch();
        var (directions, loadings) = SeriesBasis.Of(deviations, scratch);
        Span<double> product = scratch.Unset(Length).Span;
        double[][] covariances = new double[directions.Length][];
        foreach (var (row, own) in directions.Index())
        {
            dependents.Multiply(own.Span, product);
            covariances[row] = new double[directions.Length];
            for (int other = 0; other < directions.Length; other++)
                covariances[row][other] = Kernels.Dot(product, directions[other].Span);
        }

        double[][] root = SymmetricRoot.Of(covariances);
        return Array.ConvertAll(loadings, own => WithFloor(own, root));
    }

    private static Memory<double> WithFloor(double[] loadings, double[][] root)
    {
        double[] series = new double[2 * loadings.Length];
        Span<double> dependent = series.AsSpan(0, loadings.Length);
        for (int direction = 0; direction < loadings.Length; direction++)
            Kernels.AddScaled(dependent, loadings[direction], root[direction]);
        double lacking = 0.5 - Kernels.Dot(dependent, dependent) / Kernels.Dot(loadings, loadings);
        Kernels.AddScaled(series.AsSpan(loadings.Length), Math.Sqrt(Math.Max(0, lacking)), loadings);
        return series;
    }
}
