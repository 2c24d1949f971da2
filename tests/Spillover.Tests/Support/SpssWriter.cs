using System.IO.Compression;
using System.Text;

namespace Spillover.Tests.Support;

/// <summary>
/// Writes small system files of labelled numbers, in either byte order and with any of the three compressions.
/// </summary>
internal sealed class SpssWriter(bool bigEndian, int compression)
{
    private readonly List<byte> _bytes = [];

    public byte[] Write(params StataColumn[] columns)
    {
        int rows = columns[0].Numbers!.Length;
        Text(compression == 2 ? "$FL3" : "$FL2", 64);
        Integers(2, columns.Length, compression, 0, rows);
        _bytes.AddRange(Number(100));
        Text("", 84);
        foreach (int index in Enumerable.Range(0, columns.Length))
        {
            // Each has the user-missing value -99.
            Integers(2, 0, 0, 1, 0x050802, 0x050802);
            Text($"V{index}", 8);
            _bytes.AddRange(Number(-99));
        }

        foreach (var (index, column) in columns.Index().Where(column => column.Item.Labels is not null))
        {
            Integers(3, column.Labels!.Count);
            foreach (var (value, label) in column.Labels)
            {
                _bytes.AddRange([.. Number(value), 15]);
                Text(label, 15);
            }
            Integers(4, 1, index + 1);
        }

        Extension(13, string.Join('\t', columns.Select((column, index) => $"V{index}={column.Name}")));
        Extension(20, "windows-1252");
        Integers(999, 0);
        double[] values =
        [
            .. Enumerable
                .Range(0, rows)
                .SelectMany(row => columns.Select(column => column.Numbers![row]))
                .Select(value => double.IsNaN(value) ? -99 : value),
        ];
        if (compression == 2)
            WriteBlocks(Bytecode(values));
        else
            _bytes.AddRange(compression == 0 ? values.SelectMany(Number) : Bytecode(values));
        return [.. _bytes];
    }

    private static bool IsSmall(double value) => double.IsInteger(value) && value is > -100 and < 152;

    private byte[] Bytecode(double[] values) =>
        [
            .. values
                .Chunk(8)
                .SelectMany(group =>
                    group
                        .Select(value => (byte)(IsSmall(value) ? value + 100 : 253))
                        .Concat(new byte[8 - group.Length])
                        .Concat(group.Where(value => !IsSmall(value)).SelectMany(Number))
                ),
        ];

    private void WriteBlocks(byte[] bytecode)
    {
        var blocks = bytecode.Chunk(1000).Select(block => (block.Length, Packed: Zlib(block))).ToArray();
        long start = _bytes.Count + 24;
        Longs(_bytes.Count, start + blocks.Sum(block => block.Packed.Length), 24 + 24 * blocks.Length);
        _bytes.AddRange(blocks.SelectMany(block => block.Packed));
        Longs(-100, 0);
        Integers(1000, blocks.Length);
        foreach (var (length, packed) in blocks)
        {
            Longs(0, start);
            Integers(length, packed.Length);
            start += packed.Length;
        }

        static byte[] Zlib(byte[] block)
        {
            using var packed = new MemoryStream();
            using (var zlib = new ZLibStream(packed, CompressionLevel.Fastest))
                zlib.Write(block);
            return packed.ToArray();
        }
    }

    private void Extension(int subtype, string text)
    {
        Integers(7, subtype, 1, text.Length);
        Text(text, text.Length);
    }

    private void Text(string text, int width) => _bytes.AddRange(Encoding.Latin1.GetBytes(text.PadRight(width)));

    private void Integers(params int[] values) =>
        _bytes.AddRange(values.SelectMany(value => Ordered(BitConverter.GetBytes(value))));

    private void Longs(params long[] values) =>
        _bytes.AddRange(values.SelectMany(value => Ordered(BitConverter.GetBytes(value))));

    private byte[] Number(double value) => Ordered(BitConverter.GetBytes(value));

    private byte[] Ordered(byte[] bytes) => bigEndian ? [.. bytes.Reverse()] : bytes;
}
