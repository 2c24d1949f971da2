using Spillover.Files.Reading;

namespace Spillover.Files.Sas;

internal enum SasCompression
{
    None,
    Characters,
    Binary,
}

/// <summary>Gathers the subheaders that describe a .sas7bdat file's rows and variables.</summary>
internal sealed class SasMetadata(BinaryFile file, int word)
{
    private const int RowSize = unchecked((int)0xF7F7F7F7);
    private const int ColumnSize = unchecked((int)0xF6F6F6F6);
    private const int ColumnNames = -1;
    private const int ColumnText = -3;
    private const int ColumnAttributes = -4;
    private const int LastList = -7;
    private const int Counts = -1024;
    private const int FormatAndLabel = -1026;

    private readonly List<byte[]> _texts = [];
    private readonly List<TextPlace> _names = [];
    private readonly List<(TextPlace Format, TextPlace Label)> _formats = [];
    private readonly List<(long Offset, int Width, bool IsText)> _attributes = [];
    private long _columns = -1;

    public long Rows { get; private set; } = -1;

    /// <summary>Of the rows, those that were deleted in place.</summary>
    public long DeletedRows { get; private set; }

    public long RowBytes { get; private set; }

    public SasCompression Compression { get; private set; }

    /// <summary>
    /// A compressed file keeps a row as it is where that is shorter, and then only its lack of a signature tells.
    /// </summary>
    public bool IsRow(SasSubheader subheader) =>
        subheader.IsCompressed
        || (
            Compression != SasCompression.None
            && subheader.MayBeRow
            && subheader.Bytes.Length == RowBytes
            && Signature(subheader.Bytes.Span)
                is not (RowSize or ColumnSize or Counts or FormatAndLabel or (< 0 and >= LastList))
        );

    public void Add(ReadOnlySpan<byte> bytes)
    {
        switch (Signature(bytes))
        {
            case RowSize:
                RowBytes = Field(bytes, 5 * word, word);
                Rows = Field(bytes, 6 * word, word);
                DeletedRows = Field(bytes, 7 * word, word);
                break;
            case ColumnSize:
                _columns = Field(bytes, word, word);
                break;
            case ColumnText:
                AddText(bytes[word..]);
                break;
            case ColumnNames:
                foreach (int entry in Entries(bytes.Length, 8))
                    _names.Add(Place(bytes, entry));
                break;
            case ColumnAttributes:
                foreach (int entry in Entries(bytes.Length, word + 8))
                {
                    _attributes.Add(
                        (
                            Field(bytes, entry, word),
                            (int)Field(bytes, entry + word, 4),
                            Field(bytes, entry + word + 6, 1) == 2
                        )
                    );
                }
                break;
            case FormatAndLabel:
                _formats.Add((Place(bytes, 3 * word + 22), Place(bytes, 3 * word + 28)));
                break;
        }
    }

    public SasVariable[] Variables(int pageBytes)
    {
        if (
            Rows < 0
            || _columns < 1
            || _names.Count < _columns
            || _attributes.Count < _columns
            || RowBytes < 1
            || RowBytes > pageBytes
        )
        {
            throw new InvalidDataException("its description of its variables is incomplete");
        }

        var variables = new SasVariable[_columns];
        for (int k = 0; k < variables.Length; k++)
        {
            var (offset, width, isText) = _attributes[k];
            var (format, label) = _formats.ElementAtOrDefault(k);
            variables[k] = new SasVariable(
                Text(_names[k]),
                isText,
                (int)Math.Clamp(offset, -1, int.MaxValue),
                width,
                Text(format),
                Text(label)
            );
            if (!variables[k].Fits(RowBytes))
                throw new InvalidDataException($"the variable {variables[k].Name.Quoted()} does not fit its rows");
        }
        return variables;
    }

    private int Signature(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length < word)
            return 0;
        int first = file.Int32(bytes);
        return word == 8 && file.BigEndian && first is not (RowSize or ColumnSize) ? file.Int32(bytes[4..]) : first;
    }

    private void AddText(ReadOnlySpan<byte> text)
    {
        if (_texts.Count == 0)
        {
            ReadOnlySpan<byte> opening = text[..Math.Min(text.Length, 24)];
            Compression =
                opening.IndexOf("SASYZCRL"u8) >= 0 ? SasCompression.Characters
                : opening.IndexOf("SASYZCR2"u8) >= 0 ? SasCompression.Binary
                : SasCompression.None;
        }
        _texts.Add(text.ToArray());
    }

    private IEnumerable<int> Entries(int length, int entryBytes) =>
        Enumerable
            .Range(0, Math.Clamp((length - 2 * word - 12) / entryBytes, 0, Limits.Columns + 1))
            .Select(index => word + 8 + index * entryBytes);

    private long Field(ReadOnlySpan<byte> bytes, int offset, int size) =>
        offset + size <= bytes.Length
            ? file.Unsigned(bytes.Slice(offset, size))
            : throw new InvalidDataException("a subheader is cut short");

    private TextPlace Place(ReadOnlySpan<byte> bytes, int offset) =>
        new((int)Field(bytes, offset, 2), (int)Field(bytes, offset + 2, 2), (int)Field(bytes, offset + 4, 2));

    private string Text(TextPlace place) =>
        place.Length == 0 ? ""
        : place.Block < _texts.Count && place.Start + place.Length <= _texts[place.Block].Length
            ? Names.Clean(file.Text(_texts[place.Block].AsSpan(place.Start, place.Length)))
        : throw new InvalidDataException("a name or label lies outside its text");

    private readonly record struct TextPlace(int Block, int Start, int Length);
}
