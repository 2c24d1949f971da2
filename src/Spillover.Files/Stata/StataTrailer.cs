using Spillover.Files.Reading;

namespace Spillover.Files.Stata;

/// <summary>
/// What follows a .dta file's data: long strings and value labels. They are indexed here, and read when asked for.
/// </summary>
internal sealed class StataTrailer
{
    private readonly BinaryFile _file;
    private readonly int _release;
    private int _variableBytes;
    private readonly Dictionary<(long Variable, long Row), (long Position, long Length)> _longTexts = [];
    private readonly Dictionary<string, (long Position, long Length)> _labelSets = [];

    public StataTrailer(BinaryFile file, StataLayout layout, Func<long, bool> wantsLongTexts)
    {
        _file = file;
        _release = layout.Release;
        _variableBytes = _release switch
        {
            117 => 4,
            118 => 2,
            _ => 3,
        };
        if (!layout.IsTagged)
        {
            while (file.Remaining > 0)
                IndexLabelSet(layout.NameWidth);
            return;
        }

        file.Tag("</data><strls>");
        while (file.TryTag("GSO"))
        {
            (long Variable, long Row) key = (file.Unsigned(4), file.Unsigned(_release == 117 ? 4 : 8));
            file.Skip(1);
            long length = file.Unsigned(4);
            if (wantsLongTexts(_longTexts.Count))
                _longTexts[key] = (file.Position, length);
            file.Skip(length);
        }
        file.Tag("</strls><value_labels>");
        for (; file.TryTag("<lbl>"); file.Tag("</lbl>"))
            IndexLabelSet(layout.NameWidth);
        file.Tag("</value_labels></stata_dta>");
    }

    /// <summary>
    /// The text that a record's eight bytes point to. One past the limit on length is cut just beyond it, and so
    /// refused.
    /// </summary>
    public string LongText(ReadOnlySpan<byte> reference)
    {
        var key = Key(reference);
        if (key == (0, 0))
            return "";
        // In format 119, haven divides the bytes as format 118 does.
        if (_variableBytes == 3 && !_longTexts.ContainsKey(key))
        {
            _variableBytes = 2;
            key = Key(reference);
        }

        var (position, length) = _longTexts.TryGetValue(key, out var place)
            ? place
            : throw new InvalidDataException("a long string is referred to but absent");
        _file.Position = position;
        return _file.Text((int)Math.Min(length, 4 * Limits.FieldLength + 4));
    }

    public Dictionary<double, string>? Labels(string name)
    {
        if (!_labelSets.TryGetValue(name, out var place))
            return null;
        _file.Position = place.Position;
        ReadOnlySpan<byte> table = _file.Bytes(place.Length);
        int count = table.Length < 8 ? -1 : _file.Int32(table);
        if (count < 0 || 8 + 8L * count > table.Length)
            throw new InvalidDataException($"the value labels {name.Quoted()} are cut short");

        Dictionary<double, string> labels = [];
        ReadOnlySpan<byte> texts = table[(8 + 8 * count)..];
        long total = 0;
        for (int k = 0; k < count; k++)
        {
            int offset = _file.Int32(table[(8 + 4 * k)..]);
            string label =
                offset >= 0 && offset < texts.Length && total <= 16L * table.Length
                    ? _file.Text(texts[offset..])
                    : throw new InvalidDataException($"a value label in {name.Quoted()} lies outside its table");
            total += label.Length;
            if (Names.Clean(label) is { Length: > 0 } clean)
                labels[_file.Int32(table[(8 + 4 * (count + k))..])] = clean;
        }
        return labels;
    }

    private (long, long) Key(ReadOnlySpan<byte> reference) =>
        (_file.Unsigned(reference[.._variableBytes]), _file.Unsigned(reference[_variableBytes..]));

    private void IndexLabelSet(int nameWidth)
    {
        long length = _file.Unsigned(4);
        string name = _file.Text(nameWidth);
        _file.Skip(3);
        _labelSets[name] = (_file.Position, length);
        _file.Skip(length);
    }
}
