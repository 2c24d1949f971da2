using System.Runtime.CompilerServices;

namespace Spillover.Files.Parquet;

/// <summary>Parquet's two ways to pack whole numbers.</summary>
internal static class PackedIntegers
{
    private const int LargestBlock = 1 << 20;

    /// <summary>The hybrid of runs and bit-packed groups of eight.</summary>
    [MethodImpl(Kernels.Hot)]
    public static int[] Runs(ByteCursor bytes, int width, int count)
    {
        int[] values = width <= 32 ? new int[count] : throw new InvalidDataException("a page has no valid bit width");
        int filled = 0;
        while (filled < count)
        {
            long header = bytes.Varint();
            bool isPacked = (header & 1) == 1;
            long length = Math.Min(header >>> 1, int.MaxValue) * (isPacked ? 8 : 1);
            Span<int> run = values.AsSpan(filled, (int)Math.Min(length, count - filled));
            filled += run.Length;
            if (!isPacked)
            {
                run.Fill((int)Bits(bytes.Take((width + 7) / 8).Span, 0, width));
                continue;
            }

            // Some writers leave out the padding of the last group.
            ReadOnlySpan<byte> packed = bytes
                .Take(filled == count ? ((long)run.Length * width + 7) / 8 : length / 8 * width)
                .Span;
            for (int i = 0; i < run.Length; i++)
                run[i] = (int)Bits(packed, i, width);
        }
        return values;
    }

    /// <summary>DELTA_BINARY_PACKED: a first value, then blocks of differences.</summary>
    public static long[] Deltas(ByteCursor bytes, int count)
    {
        long blockLength = bytes.Varint();
        long parts = bytes.Varint();
        if (bytes.Varint() != count || parts < 1 || blockLength < parts || blockLength > LargestBlock)
            throw new InvalidDataException("a page of differences has no valid header");

        long[] values = new long[Math.Max(1, count)];
        values[0] = bytes.ZigZag();
        int filled = 1;
        while (filled < count)
        {
            long least = bytes.ZigZag();
            foreach (int width in bytes.Take(parts).Span)
            {
                if (filled == count)
                    break;
                long partBytes = width <= 64 ? blockLength / parts * width / 8 : -1;
                ReadOnlySpan<byte> packed = bytes.Take(Math.Min(partBytes, bytes.Remaining)).Span;
                for (int i = 0; i < blockLength / parts && filled < count; i++, filled++)
                    values[filled] = unchecked(values[filled - 1] + least + Bits(packed, i, width));
            }
        }
        return values[..count];
    }

    /// <summary>The index-th value of this many bits, least significant first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Bits(ReadOnlySpan<byte> packed, int index, int width)
    {
        long first = (long)index * width;
        long value = 0;
        int done = 0;
        while (done < width)
        {
            int shift = (int)((first + done) & 7);
            value |= (long)(packed[(int)((first + done) >> 3)] >> shift) << done;
            done += 8 - shift;
        }
        return width == 64 ? value : value & ((1L << width) - 1);
    }
}
