using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Spillover.Learning.Numerics;

/// <summary>
/// Sorts numbers by their bits. In the native build, the library's sort calls a comparer for
/// every pair, and takes ten times as long.
/// </summary>
internal static class Radix
{
    private const int FewestWorthwhile = 256;
    private const int DigitBits = 8;
    private const int Digits = 1 << DigitBits;

    /// <summary>NaN comes first, as in the library's sort.</summary>
    [MethodImpl(Kernels.Hot)]
    public static void Sort(Span<double> values)
    {
        if (values.Length < FewestWorthwhile)
        {
            values.Sort();
            return;
        }

        // With these bits flipped, numbers are in the order of their bits.
        Span<long> bits = MemoryMarshal.Cast<double, long>(values);
        for (int place = 0; place < bits.Length; place++)
            bits[place] = double.IsNaN(values[place]) ? 0 : bits[place] ^ ((bits[place] >> 63) | long.MinValue);
        Sort(bits);
        foreach (ref long value in bits)
            value ^= (~value >> 63) | long.MinValue;
    }

    /// <summary>As unsigned numbers.</summary>
    [MethodImpl(Kernels.Hot)]
    public static void Sort(Span<long> keys)
    {
        long[] rented = ArrayPool<long>.Shared.Rent(keys.Length);
        Span<long> from = keys;
        Span<long> to = rented.AsSpan(0, keys.Length);
        Span<int> starts = stackalloc int[Digits];
        long varying = 0;
        foreach (long key in keys)
            varying |= key ^ keys[0];
        for (int shift = 0; shift < 64; shift += DigitBits)
        {
            if ((varying >>> shift & (Digits - 1)) == 0)
                continue;
            starts.Clear();
            foreach (long key in from)
                starts[(int)(key >>> shift) & (Digits - 1)]++;
            for (int digit = 0, total = 0; digit < Digits; digit++)
                (starts[digit], total) = (total, total + starts[digit]);
            foreach (long key in from)
                to[starts[(int)(key >>> shift) & (Digits - 1)]++] = key;
            Span<long> sorted = to;
            to = from;
            from = sorted;
        }

        from.CopyTo(keys);
        ArrayPool<long>.Shared.Return(rented);
    }
}
