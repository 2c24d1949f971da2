using System.Text;
using Spillover.Files.Reading;

namespace Spillover.Files.Sas;

/// <summary>
/// Reads SAS transport files (.xpt) of versions 5 and 8, after SAS's technical paper TS-140 and its sequel.
/// </summary>
internal static class TransportReader
{
    private const int Card = 80;
    private const string Heading = "HEADER RECORD*******";

    public static LoadedColumns Read(Stream stream, ReadContext context)
    {
        context.RefuseOptions("a SAS transport file", sheet: true);
        context.DecimalMark ??= '.';
        var file = new BinaryFile(stream, context) { BigEndian = true };
        SasVariable[] variables = ReadVariables(file);
        long promised = SkipToRows(file);
        long rowBytes = variables.Sum(variable => (long)variable.Width);
        if (rowBytes is < 1 or > 1 << 25 || !Array.TrueForAll(variables, variable => variable.Fits(rowBytes)))
            throw new InvalidDataException("its variables do not fit its rows");

        long start = file.Position;
        long rows = CountRows(file, EndOfMember(file, context) - start, start, rowBytes);
        if (promised > 0 && rows != promised)
            throw new InvalidDataException($"it does not hold the {promised.Grouped()} rows that its header promises");

        var columns = new SasColumns(variables, rows, Number, file, context);
        byte[] row = new byte[rows > 0 ? rowBytes : 0];
        file.Position = start;
        while (columns.Rows < rows)
        {
            file.Fill(row);
            columns.Add(row);
        }
        return columns.Finish();
    }

    private static string HeaderCard(BinaryFile file, string name)
    {
        string card = Encoding.Latin1.GetString(file.Bytes(Card));
        return card.StartsWith(Heading + name, StringComparison.Ordinal)
            ? card
            : throw new InvalidDataException($"its {name} header is not in its place");
    }

    private static SasVariable[] ReadVariables(BinaryFile file)
    {
        bool hasLongNames = HeaderCard(file, "LIB").Contains("LIBV8", StringComparison.Ordinal);
        file.Skip(2 * Card);
        string member = HeaderCard(file, "MEMB");
        file.Skip(3 * Card);
        string names = HeaderCard(file, "NAM");
        if (
            !int.TryParse(member.AsSpan(74, 4), out int entryBytes)
            || entryBytes is not (136 or 140)
            || !int.TryParse(names.AsSpan(48, 10), out int count)
        )
        {
            throw new InvalidDataException("it does not say how many variables it has");
        }

        file.Require((long)count * entryBytes);
        var variables = new SasVariable[count];
        int offset = 0;
        for (int k = 0; k < count; k++)
        {
            byte[] entry = file.Bytes(entryBytes);
            string Text(int start, int length) => Names.Clean(file.Text(entry.AsSpan(start, length)));
            string name = hasLongNames && Text(88, 32) is { Length: > 0 } longName ? longName : Text(8, 8);
            variables[k] = new SasVariable(
                name,
                IsText: entry[1] == 2,
                offset,
                (int)file.Unsigned(entry.AsSpan(4, 2)),
                Text(56, 8),
                Text(16, 40)
            );
            offset += variables[k].Width;
        }
        file.Skip((Card - file.Position % Card) % Card);
        return variables;
    }

    /// <summary>Passes over any long labels. Returns the number of rows, where the file gives it.</summary>
    private static long SkipToRows(BinaryFile file)
    {
        while (true)
        {
            string card = Encoding.Latin1.GetString(file.Bytes(Card));
            if (card.StartsWith(Heading + "OBS", StringComparison.Ordinal))
                return long.TryParse(card.AsSpan(48, 15), out long rows) ? rows : 0;
        }
    }

    private static long EndOfMember(BinaryFile file, ReadContext context)
    {
        if (file.Length % Card != 0)
            throw new InvalidDataException($"its length is not a multiple of {Card} bytes");

        byte[] buffer = new byte[1024 * Card];
        while (file.Remaining > 0)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            long start = file.Position;
            Span<byte> cards = buffer.AsSpan(0, (int)Math.Min(buffer.Length, file.Remaining));
            file.Fill(cards);
            for (int offset = 0; offset < cards.Length; offset += Card)
            {
                if (!cards[offset..].StartsWith("HEADER RECORD*******MEMB"u8))
                    continue;
                context.Notices.Add(
                    new Notice(
                        "sheet-chosen",
                        "The file holds several data sets, and the first is read. Export another alone to use it."
                    )
                );
                return start + offset;
            }
        }
        return file.Length;
    }

    /// <summary>The last card is filled with blanks, which can be as long as several rows.</summary>
    private static long CountRows(BinaryFile file, long length, long start, long rowBytes)
    {
        int last = (int)Math.Min(length, Card - 1);
        file.Position = start + length - last;
        long filled = length - last + file.Bytes(last).AsSpan().TrimEnd((byte)' ').Length;
        long rows = (filled + rowBytes - 1) / rowBytes;
        return rows * rowBytes <= length ? rows : throw new InvalidDataException("it ends within a row");
    }

    /// <summary>
    /// IBM's form: a sign, a power of 16 in excess of 64, and a fraction. A dot, letter or underscore alone is missing.
    /// </summary>
    private static double Number(ReadOnlySpan<byte> bytes)
    {
        long fraction = 0;
        foreach (byte next in bytes[1..])
            fraction = (fraction << 8) | next;
        if (fraction == 0)
            return (char)bytes[0] is '.' or '_' or (>= 'A' and <= 'Z') ? double.NaN : 0;
        return (bytes[0] >= 0x80 ? -1 : 1)
            * Math.ScaleB(fraction, 4 * ((bytes[0] & 0x7F) - 64) - 8 * (bytes.Length - 1));
    }
}
