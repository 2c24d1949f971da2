using System.Runtime.CompilerServices;

namespace Spillover.Estimators.Regression;

/// <summary>
/// A category whose indicators are never made. They are orthogonal already, so to remove them
/// is to subtract means. With one level it is the intercept.
/// </summary>
internal sealed class AbsorbedLevels
{
    private readonly double[]? _roots;

    public AbsorbedLevels(RegressionRows rows, int[]? byUnit)
    {
        _roots = rows.Roots;
        Of = byUnit is null ? new int[rows.Count] : FeatureMatrix.Gather(byUnit, rows.Units);
        Sizes = new int[Of.Length == 0 ? 0 : Of.Max() + 1];
        InverseWeights = new double[Sizes.Length];
        for (int row = 0; row < Of.Length; row++)
        {
            Sizes[Of[row]]++;
            InverseWeights[Of[row]] += _roots is null ? 1 : _roots[row] * _roots[row];
        }

        foreach (ref double weight in InverseWeights.AsSpan())
            weight = weight > 0 ? 1 / weight : 0;
    }

    /// <summary>Each row's level.</summary>
    public int[] Of { get; }

    public int[] Sizes { get; }

    /// <summary>One over each level's total weight.</summary>
    public double[] InverseWeights { get; }

    [MethodImpl(Kernels.Hot)]
    public void Remove(Span<double> column)
    {
        int[] levels = Of;
        double[]? roots = _roots;
        if (Sizes.Length == 1 && roots is not null)
        {
            Kernels.AddScaled(column, -Kernels.Dot(column, roots) * InverseWeights[0], roots);
            return;
        }

        double[] means = new double[Sizes.Length];
        if (means.Length == 1)
            means[0] = Kernels.Sum(column);
        for (int row = 0; means.Length > 1 && row < column.Length; row++)
            means[levels[row]] += roots is null ? column[row] : column[row] * roots[row];
        Kernels.Multiply(means, means, InverseWeights);
        for (int row = 0; row < column.Length; row++)
            column[row] -= roots is null ? means[levels[row]] : means[levels[row]] * roots[row];
    }
}
