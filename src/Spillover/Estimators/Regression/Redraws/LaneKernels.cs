using System.Numerics;
using System.Runtime.CompilerServices;

namespace Spillover.Estimators.Regression.Redraws;

/// <summary>Sums over columns that hold one redraw in each lane. The right one may be longer than the left.</summary>
internal static class LaneKernels
{
    /// <summary>A column is far larger than the cache, so this many rows take all their steps at once.</summary>
    public const int Stretch = 256;

    [MethodImpl(Kernels.Hot)]
    public static Vector<double> Dot(ReadOnlySpan<Vector<double>> left, ReadOnlySpan<Vector<double>> right)
    {
        right = right[..left.Length];
        Vector<double> even = default;
        Vector<double> odd = left.Length % 2 == 1 ? left[^1] * right[^1] : default;
        for (int row = 0; row + 1 < left.Length; row += 2)
        {
            even += left[row] * right[row];
            odd += left[row + 1] * right[row + 1];
        }

        return even + odd;
    }

    /// <summary>Each of some columns of one length with the right one, which is read once.</summary>
    public static Vector<double>[] Dots(double[][] lefts, ReadOnlySpan<Vector<double>> right)
    {
        var sums = new Vector<double>[lefts.Length];
        int count = lefts[0].Length;
        for (int start = 0; start < count; start += Stretch)
        {
            for (int left = 0; left < lefts.Length; left++)
                sums[left] += Dot(lefts[left].AsSpan(start, Math.Min(Stretch, count - start)), right[start..]);
        }

        return sums;
    }

    [MethodImpl(Kernels.Hot)]
    public static Vector<double> Dot(ReadOnlySpan<double> left, ReadOnlySpan<Vector<double>> right)
    {
        right = right[..left.Length];
        Vector<double> even = default;
        Vector<double> odd = left.Length % 2 == 1 ? right[^1] * left[^1] : default;
        for (int row = 0; row + 1 < left.Length; row += 2)
        {
            even += right[row] * left[row];
            odd += right[row + 1] * left[row + 1];
        }

        return even + odd;
    }
}
