using MathNet.Numerics.LinearAlgebra;

namespace Spillover.Estimators.Regression;

/// <summary>
/// The span of some regressors. It is found by Fukaya, Nakatsukasa, Yanagisawa and Yamamoto's
/// CholeskyQR2, which is as accurate as Householder's method but passes over the rows in blocks
/// that stay in cache.
/// </summary>
internal sealed record OrthonormalBasis(RegressionRows Rows, AbsorbedLevels Levels, double[][] Columns)
{
    // What is left of a column's squares, below which it is rounding: beside those about its mean, and about zero.
    private const double SpannedShare = 1e-14;
    private const double RoundingShare = 1e-26;

    // One pass is accurate enough unless some column has lost nearly all of its squares.
    private const double SafeShare = 1e-4;
    private const int BlockRows = 1024;

    /// <summary>
    /// Leaves what the basis does not explain, or zeros if that is only rounding. Returns the share
    /// of its squares that is left.
    /// </summary>
    public double Remove(double[] column)
    {
        double whole = Kernels.Dot(column, column);
        double total = Rows.Roots is { } roots ? Kernels.Dot(column, roots) : Kernels.Sum(column);
        double centred = Math.Max(0, whole - total * total / Math.Max(1, column.Length));
        double left = RemoveOnce(column);

        // The rounding of a long sum lies along the basis, and would pass for a new direction.
        if (left < SpannedShare * whole)
            left = RemoveOnce(column);
        if (left > RoundingShare * whole && (left > SpannedShare * centred || centred < SpannedShare * whole))
            return left / whole;
        Array.Clear(column);
        return 0;
    }

    /// <summary>With those of these columns that add to it, which it takes over.</summary>
    public (OrthonormalBasis Basis, bool[] Kept) With(double[][] columns)
    {
        double[] shares = Array.ConvertAll(columns, Remove);
        double[] gram = Kernels.Gram(columns);
        using var ranking = new Cholesky(gram, columns.Length);
        bool[] isKept = Arrays.Of(columns.Length, ranking.Keeps);
        int[] places = Array.FindAll(Kernels.Sequence(columns.Length), place => isKept[place]);
        double[][] kept = FeatureMatrix.Gather(columns, places);
        if (kept is [])
            return (this, isKept);

        double least = Normalise(kept, (first, second) => gram[places[first] * columns.Length + places[second]]);
        if (least * places.Min(place => shares[place]) < SafeShare)
        {
            Array.ForEach(kept, column => Remove(column));
            double[] again = Kernels.Gram(kept);
            Normalise(kept, (first, second) => again[first * kept.Length + second]);
        }

        return (this with { Columns = [.. Columns, .. kept] }, isKept);
    }

    /// <summary>By row, the diagonal of the projection.</summary>
    public double[] Leverages()
    {
        double[] leverages = new double[Rows.Count];
        for (int row = 0; row < leverages.Length; row++)
        {
            leverages[row] = Math.Pow(Rows.Roots?[row] ?? 1, 2) * Levels.InverseWeights[Levels.Of[row]];
            foreach (double[] column in Columns)
                leverages[row] += column[row] * column[row];
        }

        return leverages;
    }

    /// <summary>Returns the squares that are left.</summary>
    private double RemoveOnce(double[] column)
    {
        Levels.Remove(column);
        foreach (double[] known in Columns)
            Kernels.AddScaled(column, -Kernels.Dot(column, known), known);
        return Kernels.Dot(column, column);
    }

    /// <summary>
    /// Divides the columns by the Cholesky factor of their products. Returns the least share of its
    /// squares that any kept.
    /// </summary>
    private static double Normalise(double[][] columns, Func<int, int, double> product)
    {
        Matrix<double> factor = Matrix<double>.Build.Dense(columns.Length, columns.Length, product).Cholesky().Factor;
        for (int start = 0; start < columns[0].Length; start += BlockRows)
        {
            for (int place = 0; place < columns.Length; place++)
            {
                Span<double> block = columns[place].AsSpan(start, Math.Min(BlockRows, columns[0].Length - start));
                for (int earlier = 0; earlier < place; earlier++)
                    Kernels.AddScaled(block, -factor.At(place, earlier), columns[earlier].AsSpan(start));
                Kernels.Scale(block, 1 / factor.At(place, place));
            }
        }

        return Enumerable
            .Range(0, columns.Length)
            .Min(place => Math.Pow(factor.At(place, place), 2) / product(place, place));
    }
}
