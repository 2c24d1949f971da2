using System.Buffers;
using System.Runtime.CompilerServices;

namespace Spillover.Learning.Numerics;

/// <summary>A radix sort, since the framework's own calls a comparer for every pair in the native build.</summary>
internal static class Ranks
{
    // A power of two, and four times the number of different values that are counted instead of sorted.
    private const int Slots = 512;

    [MethodImpl(Kernels.Hot)]
    public static void Sort(Span<double> values)
    {
        if (SortByCounting(values))
            return;
        using var scratch = new Scratch();
        ReadOnlySpan<double> given = scratch.Copy(values).Span;
        int[] order = Order(given);
        for (int i = 0; i < order.Length; i++)
            values[i] = given[order[i]];
    }

    /// <summary>The places of the values from least to greatest, with ties in their given order.</summary>
    [MethodImpl(Kernels.Hot)]
    public static int[] Order(ReadOnlySpan<double> values)
    {
        ulong[] keys = ArrayPool<ulong>.Shared.Rent(values.Length);
        int[] spare = ArrayPool<int>.Shared.Rent(values.Length);
        int[] order = Kernels.Sequence(values.Length);
        ulong varying = 0;
        for (int i = 0; i < values.Length; i++)
        {
            keys[i] = Key(values[i]);
            varying |= keys[i] ^ keys[0];
        }

        for (int shift = 0; shift < 64; shift += 8)
        {
            if ((byte)(varying >> shift) != 0)
                SortByByte(order, keys, shift, spare);
        }
        ArrayPool<ulong>.Shared.Return(keys);
        ArrayPool<int>.Shared.Return(spare);
        return order;
    }

    /// <summary>False, with nothing changed, if there are too many different values.</summary>
    [MethodImpl(Kernels.Hot)]
    private static bool SortByCounting(Span<double> values)
    {
        Span<double> distinct = stackalloc double[Slots / 4];
        Span<int> counts = stackalloc int[Slots / 4];

        // One more than a value's place among the distinct ones.
        Span<byte> places = stackalloc byte[Slots];
        int found = 0;
        foreach (double value in values)
        {
            int slot = (int)((Key(value) * 0x9E3779B97F4A7C15) >> 55);
            while (places[slot] != 0 && distinct[places[slot] - 1] != value)
                slot = (slot + 1) % Slots;
            if (places[slot] == 0)
            {
                if (found == distinct.Length)
                    return false;
                distinct[found] = value;
                places[slot] = (byte)++found;
            }

            counts[places[slot] - 1]++;
        }

        distinct[..found].Sort(counts[..found]);
        for (int place = 0, next = 0; place < found; next += counts[place++])
            values.Slice(next, counts[place]).Fill(distinct[place]);
        return true;
    }

    /// <summary>Whole numbers in the order of the values. Adding zero makes −0 equal to 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Key(double value)
    {
        long bits = BitConverter.DoubleToInt64Bits(value + 0.0);
        return (ulong)(bits ^ ((bits >> 63) | long.MinValue));
    }

    [MethodImpl(Kernels.Hot)]
    private static void SortByByte(int[] order, ulong[] keys, int shift, int[] spare)
    {
        Span<int> starts = stackalloc int[257];
        foreach (ulong key in keys.AsSpan(0, order.Length))
            starts[1 + (byte)(key >> shift)]++;
        for (int digit = 1; digit < starts.Length; digit++)
            starts[digit] += starts[digit - 1];
        foreach (int place in order)
            spare[starts[(byte)(keys[place] >> shift)]++] = place;
        spare.AsSpan(0, order.Length).CopyTo(order);
    }
}
