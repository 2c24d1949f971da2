using Spillover.Files.Reading;

namespace Spillover.Files.Stata;

internal enum StataType
{
    Text,
    LongText,
    Double,
    Float,
    Long,
    Int,
    Byte,
}

/// <summary>A variable, and where it lies in each record.</summary>
internal sealed record StataVariable(
    string Name,
    StataType Type,
    int Offset,
    int Width,
    string Format,
    string LabelSet,
    string Description
);

/// <summary>
/// Everything in a .dta file before its data. Formats 108 to 115 are bare fields; from 117 the same fields lie between
/// tags.
/// </summary>
internal sealed class StataLayout
{
    private readonly BinaryFile _file;

    public StataLayout(BinaryFile file)
    {
        _file = file;
        int count = file.TryTag("<stata_dta><header><release>") ? ReadTaggedHeader() : ReadBareHeader();
        if (count > Limits.Columns)
        {
            throw new InputException(
                $"The file has more than {Limits.Columns.Grouped()} columns. Save only those that you need."
            );
        }

        (StataType Type, int Width)[] types = Section("variable_types", count, () =>
            Decode(Modernised((int)file.Unsigned(IsTagged ? 2 : 1)))
        );
        string[] names = Section("varnames", count, () => file.Text(NameWidth));
        Section("sortlist", count + 1, () => file.Unsigned(Release == 119 ? 4 : 2));
        string[] formats = Section("formats", count, () => file.Text(
                Release <= 113 ? 12
                : Release <= 117 ? 49
                : 57
            ));
        string[] labelSets = Section("value_label_names", count, () => file.Text(NameWidth));
        string[] descriptions = Section("variable_labels", count, () => file.Text(Release <= 117 ? 81 : 321));
        SkipCharacteristics();

        Variables = new StataVariable[count];
        for (int k = 0; k < count; RecordWidth += types[k++].Width)
        {
            Variables[k] = new StataVariable(
                names[k],
                types[k].Type,
                RecordWidth,
                types[k].Width,
                formats[k],
                labelSets[k],
                descriptions[k]
            );
        }

        if (Rows < 0 || (RecordWidth > 0 && Rows > file.Remaining / RecordWidth))
            throw new InvalidDataException($"it is too short for the {Rows.Grouped()} rows that its header promises");
    }

    public int Release { get; private set; }

    public long Rows { get; private set; }

    public StataVariable[] Variables { get; }

    public int RecordWidth { get; }

    public bool IsTagged => Release >= 117;

    public int NameWidth =>
        Release switch
        {
            108 => 9,
            <= 117 => 33,
            _ => 129,
        };

    private int ReadBareHeader()
    {
        byte[] head = _file.Bytes(4);
        SetRelease(head[0], head[0] is 108 or 110 or 111 or 113 or 114 or 115);
        _file.BigEndian = head[1] == 1;
        int count = (int)_file.Unsigned(2);
        Rows = _file.Unsigned(4);
        _file.Skip(81 + 18);
        return count;
    }

    private int ReadTaggedHeader()
    {
        int release = int.TryParse(_file.Bytes(3), out int digits)
            ? digits
            : throw new InvalidDataException("its format number is not a number");
        SetRelease(release, release is 117 or 118 or 119);
        _file.Tag("</release><byteorder>");
        if (!(_file.BigEndian = _file.TryTag("MSF")))
            _file.Tag("LSF");
        _file.Tag("</byteorder><K>");
        long count = _file.Unsigned(Release == 119 ? 4 : 2);
        _file.Tag("</K><N>");
        Rows = _file.Unsigned(Release == 117 ? 4 : 8);
        _file.Tag("</N><label>");
        _file.Skip(_file.Unsigned(Release == 117 ? 1 : 2));
        _file.Tag("</label><timestamp>");
        _file.Skip(_file.Unsigned(1));
        _file.Tag("</timestamp></header>");
        // Some writers get the map's offsets wrong, so the sections are read in turn instead.
        Section("map", 14, () => _file.Unsigned(8));
        return (int)Math.Min(count, int.MaxValue);
    }

    private void SetRelease(int release, bool isKnown) =>
        Release = isKnown
            ? release
            : throw new InputException(
                $"The file is in Stata format {release}, and Spillover reads 108 to 119 "
                    + "(Stata 6 onwards, without alias variables). "
                    + "Save it with 'saveold, version(14)', or as CSV."
            );

    private T[] Section<T>(string tag, int count, Func<T> read)
    {
        if (IsTagged)
            _file.Tag($"<{tag}>");
        T[] values = [.. Enumerable.Range(0, count).Select(_ => read())];
        if (IsTagged)
            _file.Tag($"</{tag}>");
        return values;
    }

    /// <summary>Before format 111, a letter names a type of number, and a text's code is 127 more than its width.</summary>
    private int Modernised(int code) =>
        Release >= 111 ? code
        : "bilfd".IndexOf((char)code) is >= 0 and var rank ? 251 + rank
        : code - 127;

    private (StataType, int) Decode(int code) =>
        (IsTagged, code) switch
        {
            (true, >= 1 and <= 2045) or (false, >= 1 and <= 244) => (StataType.Text, code),
            (true, 32768) => (StataType.LongText, 8),
            (true, 65526) or (false, 255) => (StataType.Double, 8),
            (true, 65527) or (false, 254) => (StataType.Float, 4),
            (true, 65528) or (false, 253) => (StataType.Long, 4),
            (true, 65529) or (false, 252) => (StataType.Int, 2),
            (true, 65530) or (false, 251) => (StataType.Byte, 1),
            _ => throw new InvalidDataException($"{code} is not a variable type"),
        };

    private void SkipCharacteristics()
    {
        if (!IsTagged)
        {
            while ((_file.Unsigned(1), _file.Unsigned(Release == 108 ? 2 : 4)) is (not 0, var length))
                _file.Skip(length);
            return;
        }
        _file.Tag("<characteristics>");
        for (; _file.TryTag("<ch>"); _file.Tag("</ch>"))
            _file.Skip(_file.Unsigned(4));
        _file.Tag("</characteristics><data>");
    }
}
