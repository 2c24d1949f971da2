using System.Numerics;
using System.Runtime.CompilerServices;

namespace Spillover.Learning.Numerics;

internal static class Exponential
{
    /// <summary>
    /// Right to a few units in the last place within ±700. The framework's own also handles overflow and NaN, and takes
    /// twice as long.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Of(Vector<double> x)
    {
        // x = n ln 2 + r. Adding 1.5 × 2⁵² rounds n, and leaves it in the lowest bits.
        var shift = new Vector<double>(6755399441055744.0);
        var shifted = MultiplyAdd(x, 1.4426950408889634, shift);
        var n = shifted - shift;
        var r = MultiplyAdd(n, -1.9082149292705877e-10, MultiplyAdd(n, -0.6931471803691238, x));

        // Taylor's series to the thirteenth power, in its even and odd terms, which do not wait for each other.
        var square = r * r;
        var even = MultiplyAdd(square, 1.0 / 479001600, new(1.0 / 3628800));
        var odd = MultiplyAdd(square, 1.0 / 6227020800, new(1.0 / 39916800));
        (even, odd) = Horner(even, odd, square, 1.0 / 40320, 1.0 / 362880);
        (even, odd) = Horner(even, odd, square, 1.0 / 720, 1.0 / 5040);
        (even, odd) = Horner(even, odd, square, 1.0 / 24, 1.0 / 120);
        (even, odd) = Horner(even, odd, square, 1.0 / 2, 1.0 / 6);
        (even, odd) = Horner(even, odd, square, 1, 1);
        var power = (Vector.AsVectorInt64(shifted) + new Vector<long>(1023)) << 52;
        return Vector.MultiplyAddEstimate(odd, r, even) * Vector.AsVectorDouble(power);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector<double> Even, Vector<double> Odd) Horner(
        Vector<double> even,
        Vector<double> odd,
        Vector<double> square,
        double nextEven,
        double nextOdd
    ) =>
        (
            Vector.MultiplyAddEstimate(even, square, new(nextEven)),
            Vector.MultiplyAddEstimate(odd, square, new(nextOdd))
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> MultiplyAdd(Vector<double> values, double factor, Vector<double> added) =>
        Vector.MultiplyAddEstimate(values, new Vector<double>(factor), added);
}
