namespace Spillover.Model.Averages;

/// <summary>Variances that sum the products of dependent PSUs, whose matrix is K.</summary>
internal abstract record PairSums
{
    /// <summary>Σ K x x over the pairs of different PSUs, in both orders.</summary>
    public abstract double Between(ReadOnlySpan<double> values);

    /// <summary>Writes what any other series y can be multiplied by to give y K x.</summary>
    public abstract void Multiply(ReadOnlySpan<double> values, Span<double> product);

    /// <summary>The double sum can be negative, so half of the independent PSUs' variance is a floor.</summary>
    public double Variance(ReadOnlySpan<double> deviations)
    {
        double own = Kernels.Dot(deviations, deviations);
        return Math.Max(own + Between(deviations), own / 2);
    }

    public virtual double DegreesOfFreedom(ReadOnlySpan<double> deviations)
    {
        using var scratch = new Scratch();
        Span<double> shares = scratch.Unset(deviations.Length).Span;
        Kernels.Multiply(shares, deviations, deviations);
        Kernels.Scale(shares, 1 / Kernels.Dot(deviations, deviations));
        return Math.Max(2, 1 / (Kernels.Dot(shares, shares) + Between(shares)));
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
        Span<double> product = scratch.Unset(deviations[0].Length).Span;
        double[][] covariances = new double[directions.Length][];
        foreach (var (row, own) in directions.Index())
        {
            Multiply(own.Span, product);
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
