using System.Text;
using Spillover.Files.Reading;

namespace Spillover.Files.Spss;

/// <summary>
/// The extension records: the encoding, long names, and what long texts need. They are indexed, then applied in order
/// of need.
/// </summary>
internal sealed class SpssExtensions(BinaryFile file)
{
    private const int Integers = 3;
    private const int Floats = 4;
    private const int LongNames = 13;
    private const int VeryLongTexts = 14;
    private const int CaseCount = 16;
    private const int EncodingName = 20;
    private const int LongTextLabels = 21;
    private const int LongTextMissingValues = 22;

    // The number of segments is reckoned as if each held this much.
    private const int NominalSegment = 252;

    private readonly Dictionary<int, (long Start, long Length)> _records = [];

    public long Rows { get; private set; } = -1;

    public double SystemMissing { get; private set; } = double.MinValue;

    public void Read()
    {
        int subtype = file.Int32();
        long length = (long)file.Int32() * file.Int32();
        _records[subtype] = (file.Position, length);
        file.Skip(length);
    }

    /// <summary>The variables as the user knows them. The file is left where it was.</summary>
    public SpssVariable[] Complete(SpssVariable[] segments)
    {
        long position = file.Position;
        ReadMachine();
        SpssVariable[] variables = JoinSegments(segments);
        Dictionary<string, byte[]> longNames = Pairs(LongNames);
        foreach (var variable in variables)
            variable.Name = longNames.GetValueOrDefault(Key(variable.Name), variable.Name);

        var byName = variables.ToLookup(variable => Key(variable.Name));
        ForEachNamed(LongTextLabels, byName, ReadLabels);
        ForEachNamed(LongTextMissingValues, byName, ReadMissingValues);
        file.Position = position;
        return variables;
    }

    // A short name can end in half a letter, so names are matched as bytes.
    private static string Key(ReadOnlySpan<byte> name) =>
        Encoding.Latin1.GetString(name.Trim(" \0"u8)).ToUpperInvariant();

    private byte[] Record(int subtype)
    {
        if (!_records.TryGetValue(subtype, out var record))
            return [];
        file.Position = record.Start;
        return file.Bytes(record.Length);
    }

    private void ReadMachine()
    {
        if (Record(Integers) is { Length: 32 } integers)
        {
            if (file.Int32(integers.AsSpan(16)) is 2 or 3)
            {
                throw new InputException(
                    "The file has a mainframe's floating point numbers. Save it again from SPSS on a PC or Mac."
                );
            }
            if (!_records.ContainsKey(EncodingName))
                file.DeclareEncoding($"CP{file.Int32(integers.AsSpan(28))}");
        }
        if (Record(EncodingName) is [_, ..] name)
            file.DeclareEncoding(Key(name));
        if (Record(Floats) is { Length: 24 } floats)
            SystemMissing = file.Double(floats);
        if (Record(CaseCount) is { Length: 16 } count)
            Rows = file.Unsigned(count.AsSpan(8));
    }

    private Dictionary<string, byte[]> Pairs(int subtype)
    {
        Dictionary<string, byte[]> pairs = [];
        ReadOnlySpan<byte> text = Record(subtype);
        foreach (Range range in text.Split((byte)'\t'))
        {
            ReadOnlySpan<byte> pair = text[range];
            if (pair.IndexOf((byte)'=') is > 0 and var equals)
                pairs[Key(pair[..equals])] = pair[(equals + 1)..].ToArray();
        }
        return pairs;
    }

    private SpssVariable[] JoinSegments(SpssVariable[] segments)
    {
        Dictionary<string, byte[]> widths = Pairs(VeryLongTexts);
        List<SpssVariable> variables = [];
        for (int index = 0; index < segments.Length; index++)
        {
            SpssVariable variable = segments[index];
            variables.Add(variable);
            if (variable.Width != SpssVariable.SegmentWidth || !widths.Remove(Key(variable.Name), out byte[]? digits))
                continue;

            variable.Width =
                int.TryParse(Key(digits), out int width) && width is > 0 and <= short.MaxValue
                    ? width
                    : throw new InvalidDataException("a long text has no valid width");
            index += width > SpssVariable.SegmentWidth ? (width - 1) / NominalSegment : 0;
        }
        return [.. variables];
    }

    private void ForEachNamed(int subtype, ILookup<string, SpssVariable> variables, Action<SpssVariable?> read)
    {
        if (!_records.TryGetValue(subtype, out var record))
            return;
        file.Position = record.Start;
        while (file.Position < record.Start + record.Length)
            read(variables[Key(Counted())].FirstOrDefault(variable => variable.Width > 0));
    }

    private byte[] Counted() => file.Bytes(file.Int32());

    private void ReadLabels(SpssVariable? variable)
    {
        file.Skip(sizeof(int));
        List<(byte[], byte[])> labels = [];
        for (int count = file.Int32(); count > 0; count--)
            labels.Add((Counted(), Counted()));
        variable?.Labels = labels;
    }

    private void ReadMissingValues(SpssVariable? variable)
    {
        long count = file.Unsigned(1);
        int length = file.Int32();
        for (int k = 0; k < count; k++)
        {
            // Some writers repeat the length before every value.
            if (k > 0 && file.Int32() != length)
                file.Position -= sizeof(int);
            byte[] value = file.Bytes(length);
            variable?.MissingValues.Add(value);
        }
    }
}
