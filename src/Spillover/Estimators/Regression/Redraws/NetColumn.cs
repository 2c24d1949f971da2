using System.Numerics;
using System.Runtime.CompilerServices;

namespace Spillover.Estimators.Regression.Redraws;

/// <summary>One term in some redraws, with the covariates removed.</summary>
/// <param name="Values">By row.</param>
/// <param name="Squares">Their sum of squares.</param>
/// <param name="Removed">How much of each column of the covariates' basis was taken out.</param>
internal sealed record NetColumn(Vector<double>[] Values, Vector<double> Squares, Vector<double>[] Removed)
{
    // What the covariates explain to within rounding must not pass for variation.
    private const double RoundingShare = 1e-20;

    public static NetColumn Of(OrthonormalBasis covariates, SlopeTerm term, Vector<double>[][] drawn, LaneStore store)
    {
        int count = covariates.Rows.Count;
        int levels = covariates.Levels.Sizes.Length;
        Vector<double>[] column = store.Rent(count);
        Span<Vector<double>> means = store.Rent(levels).AsSpan(0, levels);
        means.Clear();
        double[][] known = covariates.Columns;
        var along = new Vector<double>[known.Length];
        Vector<double> whole = default;
        for (int start = 0; start < count; start += LaneKernels.Stretch)
        {
            Span<Vector<double>> stretch = column.AsSpan(start, Math.Min(LaneKernels.Stretch, count - start));
            Gather(covariates.Rows, term, drawn, start, stretch);
            AddToLevels(covariates, start, stretch, means);
            whole += LaneKernels.Dot(stretch, stretch);
            for (int place = 0; place < known.Length; place++)
                along[place] += LaneKernels.Dot(known[place].AsSpan(start, stretch.Length), stretch);
        }

        for (int level = 0; level < levels; level++)
            means[level] *= covariates.Levels.InverseWeights[level];
        Vector<double> left = default;
        for (int start = 0; start < count; start += LaneKernels.Stretch)
        {
            Span<Vector<double>> stretch = column.AsSpan(start, Math.Min(LaneKernels.Stretch, count - start));
            Remove(covariates, start, stretch, means, along);
            left += LaneKernels.Dot(stretch, stretch);
        }

        Vector<double> varies = Vector.GreaterThan(left, whole * RoundingShare).As<long, double>();
        if (!Vector.GreaterThanAll(left, whole * RoundingShare))
        {
            foreach (ref Vector<double> value in column.AsSpan(0, count))
                value &= varies;
        }

        foreach (ref Vector<double> amount in along.AsSpan())
            amount &= Vector.GreaterThan(amount * amount, whole * RoundingShare).As<long, double>();
        return new NetColumn(column, left & varies, along);
    }

    [MethodImpl(Kernels.Hot)]
    private static void Gather(
        RegressionRows rows,
        SlopeTerm term,
        Vector<double>[][] drawn,
        int start,
        Span<Vector<double>> stretch
    )
    {
        ReadOnlySpan<int> units = rows.Units.AsSpan(start, stretch.Length);
        Vector<double>[] source = drawn[term.Column];
        Vector<double>[] own = drawn[0];
        for (int row = 0; row < units.Length; row++)
            stretch[row] = source[units[row]];
        if (term.Modifier is { Values: var factors, Centre: var centre, Chances: var chances })
        {
            for (int row = 0; row < units.Length; row++)
            {
                stretch[row] =
                    (stretch[row] - new Vector<double>(chances?[units[row]] ?? 0)) * (factors[units[row]] - centre);
            }
        }

        if (term.Side is { } side)
        {
            for (int row = 0; row < units.Length; row++)
                stretch[row] *= side == 1 ? own[units[row]] : Vector<double>.One - own[units[row]];
        }

        if (rows.Roots is { } roots)
        {
            for (int row = 0; row < units.Length; row++)
                stretch[row] *= roots[start + row];
        }
    }

    [MethodImpl(Kernels.Hot)]
    private static void AddToLevels(
        OrthonormalBasis covariates,
        int start,
        ReadOnlySpan<Vector<double>> stretch,
        Span<Vector<double>> sums
    )
    {
        ReadOnlySpan<int> levels = covariates.Levels.Of.AsSpan(start, stretch.Length);
        double[]? roots = covariates.Rows.Roots;

        // A block's rows mostly lie together, so its sum stays in a register.
        Vector<double> run = default;
        for (int row = 0; row < levels.Length; row++)
        {
            run += roots is null ? stretch[row] : stretch[row] * roots[start + row];
            if (row + 1 == levels.Length || levels[row + 1] != levels[row])
            {
                sums[levels[row]] += run;
                run = default;
            }
        }
    }

    [MethodImpl(Kernels.Hot)]
    private static void Remove(
        OrthonormalBasis covariates,
        int start,
        Span<Vector<double>> stretch,
        ReadOnlySpan<Vector<double>> means,
        Vector<double>[] along
    )
    {
        ReadOnlySpan<int> levels = covariates.Levels.Of.AsSpan(start, stretch.Length);
        double[]? roots = covariates.Rows.Roots;
        for (int row = 0; row < levels.Length; row++)
            stretch[row] -= roots is null ? means[levels[row]] : means[levels[row]] * roots[start + row];
        for (int place = 0; place < along.Length; place++)
        {
            ReadOnlySpan<double> direction = covariates.Columns[place].AsSpan(start, stretch.Length);
            Vector<double> amount = along[place];
            for (int row = 0; row < direction.Length; row++)
                stretch[row] -= amount * direction[row];
        }
    }
}
