using System.Runtime.InteropServices;
using Value = System.ReadOnlyMemory<byte>;

namespace Spillover.Files.Parquet;

/// <summary>
/// Undoes a page's encoding. Every value comes out as the bytes that PLAIN would hold, with a byte for a boolean.
/// </summary>
internal static class PageValues
{
    private static readonly byte[] Booleans = [0, 1];

    public static Value[] Decode(long encoding, ByteCursor bytes, int count, ParquetField field, Value[] dictionary) =>
        encoding switch
        {
            _ when count == 0 => [],
            0 => Plain(bytes, count, field),
            2 or 8 => Array.ConvertAll(PackedIntegers.Runs(bytes, bytes.Byte(), count), index => dictionary[index]),
            3 when field.IsBoolean => Array.ConvertAll(
                PackedIntegers.Runs(new ByteCursor(bytes.Counted()), 1, count),
                Boolean
            ),
            5 => Whole(PackedIntegers.Deltas(bytes, count), field.Width),
            6 => Array.ConvertAll(PackedIntegers.Deltas(bytes, count), bytes.Take),
            7 => SharedPrefixes(bytes, count),
            9 => SplitStreams(bytes, count, field.Width),
            _ => throw new InputException(
                $"Column {field.Name.Quoted()} has the Parquet encoding {encoding}, which Spillover "
                    + "does not read. Save the file with default settings."
            ),
        };

    public static Value[] Plain(ByteCursor bytes, int count, ParquetField field)
    {
        if (count > (field.IsBoolean ? 8L : 1) * bytes.Remaining)
            throw new InvalidDataException("a page is too short for its values");

        var values = new Value[count];
        Value bits = field.IsBoolean ? bytes.Take((count + 7) / 8) : default;
        for (int i = 0; i < count; i++)
        {
            values[i] =
                field.IsBoolean ? Boolean((int)PackedIntegers.Bits(bits.Span, i, 1))
                : field.Width > 0 ? bytes.Take(field.Width)
                : bytes.Counted();
        }
        return values;
    }

    private static Value Boolean(int bit) => Booleans.AsMemory(bit, 1);

    private static Value[] Whole(long[] numbers, int width)
    {
        byte[] bytes = MemoryMarshal.AsBytes(numbers.AsSpan()).ToArray();
        return
        [
            .. Enumerable.Range(0, numbers.Length).Select(index => (Value)bytes.AsMemory(index * sizeof(long), width)),
        ];
    }

    private static Value[] SharedPrefixes(ByteCursor bytes, int count)
    {
        long[] prefixes = PackedIntegers.Deltas(bytes, count);
        long[] suffixes = PackedIntegers.Deltas(bytes, count);
        if (prefixes.Sum(length => Math.Abs((double)length)) > Limits.LoadedText)
            throw new InvalidDataException("a page of text unpacks to too much");

        var values = new Value[count];
        Value previous = default;
        for (int i = 0; i < count; i++)
            values[i] = previous = (byte[])[.. previous.Span[..(int)prefixes[i]], .. bytes.Take(suffixes[i]).Span];
        return values;
    }

    private static Value[] SplitStreams(ByteCursor bytes, int count, int width)
    {
        ReadOnlySpan<byte> streams = bytes.Take((long)count * width).Span;
        byte[] joined = new byte[streams.Length];
        for (int i = 0; i < joined.Length; i++)
            joined[i] = streams[i % width * count + i / width];
        return [.. Enumerable.Range(0, count).Select(index => (Value)joined.AsMemory(index * width, width))];
    }
}
