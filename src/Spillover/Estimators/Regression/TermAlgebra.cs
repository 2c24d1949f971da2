namespace Spillover.Estimators.Regression;

/// <summary>
/// The small algebra of a regression's terms, from their products once the covariates are
/// removed.
/// </summary>
internal static class TermAlgebra
{
    private const double SpannedShare = 1e-11;

    /// <summary>
    /// The weights on the terms that leave of one of them what the others do not explain; null if
    /// that is nothing.
    /// </summary>
    public static double[]? Isolate(double[] gram, int count, int term)
    {
        double[] others = [.. gram];
        for (int place = 0; place < count; place++)
            others[term * count + place] = others[place * count + term] = 0;
        using var factor = new Cholesky(others, count);
        double[] weights = factor.Solve(gram.AsSpan(term * count, count));
        Kernels.Scale(weights, -1);
        weights[term] = 1;
        return Product(weights, gram, weights) > SpannedShare * gram[term * count + term] ? weights : null;
    }

    public static double[] Solve(double[] gram, ReadOnlySpan<double> products)
    {
        using var factor = new Cholesky(gram, products.Length);
        return factor.Solve(products);
    }

    /// <summary>left′ M right.</summary>
    public static double Product(double[] left, double[] matrix, double[] right)
    {
        double sum = 0;
        for (int row = 0; row < left.Length; row++)
            sum += left[row] * Kernels.Dot(right, matrix.AsSpan(row * right.Length));
        return sum;
    }

    public static double[] Combine(IReadOnlyList<double[]> columns, ReadOnlySpan<double> weights)
    {
        double[] sum = new double[columns[0].Length];
        for (int place = 0; place < weights.Length; place++)
            Kernels.AddScaled(sum, weights[place], columns[place]);
        return sum;
    }
}
