using System.Text;

namespace Spillover.Tests.Support;

/// <summary>
/// Writes small .sas7bdat files of one page, with 32 or 64 bits, in either byte order, and plain or with COMPRESS=CHAR.
/// </summary>
internal sealed class SasWriter(int word, bool bigEndian, bool compressed)
{
    private const int HeaderBytes = 1024;
    private const int PageBytes = 1 << 15;

    private readonly byte[] _bytes = new byte[HeaderBytes + PageBytes];

    public byte[] Write(params StataColumn[] columns)
    {
        byte[][] rows =
        [
            .. Enumerable
                .Range(0, columns[0].Numbers!.Length)
                .Select(row =>
                    columns
                        .SelectMany(column =>
                            column.Texts is null
                                ? Integer(BitConverter.DoubleToInt64Bits(column.Numbers![row]), 8)
                                : Encoding.Latin1.GetBytes(column.Texts[row].PadRight(8))
                        )
                        .ToArray()
                ),
        ];
        List<(byte[] Bytes, byte Compression)> subheaders =
        [
            .. Metadata(columns, rows.Length).Select(bytes => (bytes, (byte)0)),
        ];
        if (compressed)
            subheaders.AddRange(rows.Select((row, index) => index % 9 == 0 ? (row, (byte)0) : (Packed(row), (byte)4)));

        Put(12, [0xC2, 0xEA, 0x81, 0x60, 0xB3, 0x14, 0x11, 0xCF]);
        Put(32, [(byte)(word == 8 ? 0x33 : 0x22), 0, 0, 0x22, 0, (byte)(bigEndian ? 0 : 1)]);
        Put(70, [62]);
        Put(196, [.. Integer(HeaderBytes, 4), .. Integer(PageBytes, 4), .. Integer(1, word)]);
        int next = HeaderBytes + 4 * word;
        Put(
            next,
            [
                .. Integer(compressed ? 0 : 0x200, 2),
                .. Integer(subheaders.Count + (compressed ? 0 : rows.Length), 2),
                .. Integer(subheaders.Count, 2),
            ]
        );
        next += 8;
        int end = PageBytes;
        foreach (var (bytes, compression) in subheaders)
        {
            end -= bytes.Length;
            Put(HeaderBytes + end, bytes);
            Put(next, [.. Integer(end, word), .. Integer(bytes.Length, word), compression, 1]);
            next += 3 * word;
        }
        Put(next + next % 8, compressed ? [] : [.. rows.SelectMany(row => row)]);
        return _bytes;
    }

    // Each run of three or more zeros or equal bytes, and otherwise one byte at a time.
    private static byte[] Packed(byte[] row)
    {
        List<byte> packed = [];
        int start = 0;
        while (start < row.Length)
        {
            int length = row.Skip(start).Take(17).TakeWhile(next => next == row[start]).Count();
            packed.AddRange(
                length < 3 ? [0x80, row[start]]
                : row[start] == 0 ? [(byte)(0xF0 + length - 2)]
                : [(byte)(0xC0 + length - 3), row[start]]
            );
            start += length < 3 ? 1 : length;
        }
        return packed.Count == row.Length ? [.. row.SelectMany(next => new byte[] { 0x80, next })] : [.. packed];
    }

    private byte[][] Metadata(StataColumn[] columns, int rows)
    {
        string text =
            "".PadRight(12)
            + (compressed ? "SASYZCRL" : "").PadRight(12)
            + string.Concat(columns.Select(column => column.Name.PadRight(16)));
        return
        [
            [
                .. Integer(0xF7F7F7F7, word),
                .. new byte[4 * word],
                .. Integer(8 * columns.Length, word),
                .. Integer(rows, word),
                .. new byte[400],
            ],
            [.. Integer(0xF6F6F6F6, word), .. Integer(columns.Length, word)],
            [.. Integer(-3, word), .. Encoding.Latin1.GetBytes(text)],
            Entries(
                -1,
                columns.Select(
                    (column, k) => (byte[])[0, 0, .. Integer(24 + 16 * k, 2), .. Integer(column.Name.Length, 2), 0, 0]
                )
            ),
            Entries(
                -4,
                columns.Select(
                    (column, k) =>
                        (byte[])
                            [.. Integer(8 * k, word), .. Integer(8, 4), 0, 0, (byte)(column.Texts is null ? 1 : 2), 0]
                )
            ),
        ];

        byte[] Entries(int signature, IEnumerable<byte[]> entries) =>
            [.. Integer(signature, word), .. new byte[8], .. entries.SelectMany(entry => entry), .. new byte[word + 4]];
    }

    private void Put(int offset, byte[] bytes) => bytes.CopyTo(_bytes, offset);

    private byte[] Integer(long value, int size) =>
        [.. Enumerable.Range(0, size).Select(index => (byte)(value >> (8 * (bigEndian ? size - 1 - index : index))))];
}
