using System.Numerics;
using System.Runtime.CompilerServices;
using Spillover.Learning.Numerics;

namespace Spillover.Slopes;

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
