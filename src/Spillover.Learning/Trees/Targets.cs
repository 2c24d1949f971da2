using System.Numerics;
using System.Runtime.CompilerServices;
using Spillover.Learning.Numerics;

namespace Spillover.Learning.Trees;

/// <summary>What a tree is fitted to: by row, a residual and a weight, packed as the scale says.</summary>
internal sealed class Targets(int rowCount)
{
    public long[] ByRow { get; } = new long[rowCount];

    public TallyScale Scale { get; private set; }

    /// <summary>Sets some rows' targets. A tree may then be grown on at most so many of those rows.</summary>
    [MethodImpl(Kernels.Hot)]
    public void Set(
        ReadOnlySpan<int> rows,
        ReadOnlySpan<double> residuals,
        ReadOnlySpan<double> weights,
        int mostInTree
    )
    {
        // Cauchy and Schwarz bound every partial sum.
        var scale = new TallyScale(
            Math.Sqrt(mostInTree * Kernels.Dot(residuals, residuals)),
            Math.Sqrt(mostInTree * Kernels.Dot(weights, weights))
        );
        long[] byRow = ByRow;
        for (int i = 0; i < rows.Length; i++)
            byRow[rows[i]] = scale.Pack(residuals[i], weights[i]);
        Scale = scale;
    }
}

/// <summary>
/// Packs a residual and a weight into one whole number, whose sums are exact. A processor adds to one cell again and
/// again several times faster in whole numbers than in floating point.
/// </summary>
internal readonly struct TallyScale
{
    private const int Bits = 30;

    private readonly double _perSum;
    private readonly double _perWeight;
    private readonly float _sumUnit;
    private readonly float _weightUnit;

    public TallyScale(double largestSum, double largestWeight)
    {
        _perSum = Fineness(largestSum);
        _perWeight = Fineness(largestWeight);
        _sumUnit = (float)(1 / _perSum);
        _weightUnit = (float)(1 / _perWeight);
    }

    /// <summary>The residual in the upper half, and the weight, which is never negative, in the lower.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Pack(double residual, double weight) => (Whole(residual * _perSum) << 32) + Whole(weight * _perWeight);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Sum(long tally) => (int)(tally >> 32) * _sumUnit;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Weight(long tally) => (int)tally * _weightUnit;

    /// <summary>From the upper halves of some tallies.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<float> Sums(Vector<int> halves) => Vector.ConvertToSingle(halves) * _sumUnit;

    /// <summary>From their lower halves.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<float> Weights(Vector<int> halves) => Vector.ConvertToSingle(halves) * _weightUnit;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Whole(double value) => double.ConvertToIntegerNative<long>(Math.Round(value));

    // A power of two, so that counts of rows stay exact.
    private static double Fineness(double largest) => Math.ScaleB(1, Bits - 1 - Math.ILogB(Math.Max(largest, 1e-20)));
}
