using System.Runtime.CompilerServices;
using System.Text;
using nietras.SeparatedValues;
using Spillover.Files.Reading;

namespace Spillover.Files.Text;

/// <summary>
/// Reads delimited text. If quotation marks turn out to be plain characters, it starts again and takes them so.
/// </summary>
internal sealed class DelimitedReader
{
    private readonly Stream _stream;
    private readonly ReadContext _context;
    private readonly Encoding _encoding;
    private readonly bool _quotes;
    private readonly Dialect _dialect;
    private readonly List<(int Row, int Line)> _lineJumps = [];

    private readonly List<string[]> _footer = [];

    // The last row of data is known only once the whole file has been seen.
    private int _lastDataRow = -1;

    private DelimitedReader(Stream stream, ReadContext context, Encoding encoding, bool quotes)
    {
        _stream = stream;
        _context = context;
        _encoding = encoding;
        _quotes = quotes;
        char[] sample = new char[(int)Math.Min(stream.Length, Dialect.SampleLength)];
        using (var text = OpenText())
            Array.Resize(ref sample, text.ReadBlock(sample));
        if (sample.Contains('\0'))
        {
            throw new InputException(
                "The file is not text, nor a Stata, SPSS, SAS, Excel or Parquet file. Save it as "
                    + "one of those; if it is text, give --encoding, such as utf-16."
            );
        }

        _dialect = Dialect.Of(new string(sample));
    }

    public static LoadedColumns Read(Stream stream, ReadContext context)
    {
        context.RefuseOptions("delimited text", sheet: true);
        using Stream? tabbed = context.Request.IsOfLinks ? WithTabs(stream, context) : null;
        context.IsSpaced = tabbed is not null;
        Encoding encoding = tabbed is null ? context.Encoding : Encodings.Utf8;
        return new DelimitedReader(tabbed ?? stream, context, encoding, quotes: true).Load()
            ?? new DelimitedReader(tabbed ?? stream, context, encoding, quotes: false).Load()
            ?? throw new InvalidDataException("its quotation marks do not pair up");
    }

    /// <summary>Null unless the fields are separated by spaces.</summary>
    private static FileStream? WithTabs(Stream stream, ReadContext context)
    {
        using (var sample = OpenText(stream, context.Encoding))
        {
            if (!SpacedText.Describes(sample))
                return null;
        }

        using var text = OpenText(stream, context.Encoding);
        return InputFile.Spool(spool => SpacedText.Convert(text, spool, context.Cancellation));
    }

    private static StreamReader OpenText(Stream stream, Encoding encoding)
    {
        stream.Position = 0;
        return new StreamReader(stream, encoding, detectEncodingFromByteOrderMarks: false, 1 << 16, leaveOpen: true);
    }

    private StreamReader OpenText() => OpenText(_stream, _encoding);

    /// <summary>Null if a quotation mark inside an unquoted field, as in 5'3", has swallowed what follows it.</summary>
    private LoadedColumns? Load()
    {
        _context.DecimalMark = _context.Options.DecimalMark ?? _dialect.DecimalMark;
        _context.Place = Place;
        var wanted = _context.Request.Resolve(_dialect.Names);
        ColumnBuilder[] builders = Array.ConvertAll(wanted, column => new ColumnBuilder(
            _dialect.Names[column.Index],
            column.IsId,
            _context
        ));
        try
        {
            using var text = OpenText();
            using var reader = Sep.New(_dialect.Separator)
                .Reader(options =>
                    options with
                    {
                        HasHeader = false,
                        DisableColCountCheck = true,
                        DisableQuotesParsing = !_quotes,
                    }
                )
                .From(text);
            Pass pass = ReadRows(reader, Array.ConvertAll(wanted, column => column.Index), builders);
            if (pass != Pass.Complete)
                return pass == Pass.StrayQuotes ? null : Load();
        }
        catch (NotSupportedException failure)
        {
            throw new InputException(
                "A row is longer than 16 million characters. Check for a quotation mark that "
                    + "is not closed, and that the file has line ends.",
                failure
            );
        }

        Names.NoteTitle(_dialect.RowsAbove, _context.Notices);
        Margins.NoteUnits(_dialect.UnitRows, _context.Notices);
        Margins.NoteFooter(_footer, _context.Notices);
        if (_dialect.HasRowNames)
        {
            _context.Notices.Add(
                new Notice(
                    "row-names",
                    "Rows have one more field than the header, so the first is taken as R's row names."
                )
            );
        }

        return new LoadedColumns(_dialect.Names, Array.ConvertAll(builders, builder => builder.Finish()));
    }

    [MethodImpl(Kernels.Hot)]
    private Pass ReadRows(SepReader reader, int[] indices, ColumnBuilder[] builders)
    {
        _footer.Clear();
        _lineJumps.Clear();
        var pass = Pass.Complete;
        int unitRows = _dialect.UnitRows.Length;
        int count = 0,
            nextLine = 0,
            width = _dialect.Names.Length;
        ReadOnlySpan<char> blanks = [_dialect.Separator, ' ', '\t', '"', '\u001A'];
        while (reader.MoveNext())
        {
            var row = reader.Current;
            bool hasQuotes = row.Span.Contains('"');
            if (hasQuotes && !QuotesAreSound(row))
                return Pass.StrayQuotes;
            if (
                row.RowIndex <= _dialect.HeaderRow
                || (row.Span is [] or [< '0' or '|' or ';', ..] && !row.Span.ContainsAnyExcept(blanks))
            )
            {
                continue;
            }

            if (unitRows > 0)
            {
                unitRows--;
                continue;
            }
            if (row.RowIndex > _lastDataRow && TakeAsNote(row, afterGap: count > 0 && row.LineNumberFrom != nextLine))
                continue;
            if (_footer.Count > 0)
                pass = Pass.NotesWereData;
            _footer.Clear();
            _lastDataRow = Math.Max(_lastDataRow, row.RowIndex);

            if (row.ColCount != width)
                CheckWidth(row, width);
            if (row.LineNumberFrom != nextLine)
                _lineJumps.Add((count, row.LineNumberFrom));
            nextLine = row.LineNumberFrom + 1;
            _context.CheckSize(++count, indices.Length);
            for (int k = 0; k < indices.Length; k++)
            {
                builders[k]
                    .Add(
                        indices[k] >= row.ColCount ? []
                        : hasQuotes ? Dialect.Unquoted(row[indices[k]].Span)
                        : row[indices[k]].Span
                    );
            }
        }
        return pass;
    }

    [MethodImpl(Kernels.Hot)]
    private bool TakeAsNote(SepReader.Row row, bool afterGap)
    {
        int width = _dialect.Names.Length;
        if (row.ColCount == width && !afterGap && _footer.Count == 0 && row.Span is [>= '0' and <= '9', ..])
            return false;

        int blank = 0;
        for (int i = 0; i < row.ColCount; i++)
            blank += row[i].Span is "" or "\"\"" ? 1 : 0;
        bool isFull = row.ColCount == width && 2 * blank < width;
        if (isFull && !row[0].Span.Contains("total", StringComparison.OrdinalIgnoreCase))
            return false;

        string[] cells = new string[row.ColCount];
        for (int i = 0; i < cells.Length; i++)
            cells[i] = Dialect.Unquoted(row[i].Span).Trim().ToString();
        bool isNote =
            Array.Exists(cells, cell => cell.Length > 0)
            && Margins.IsNote(cells, width, afterGap, afterNote: _footer.Count > 0);
        if (isNote)
            _footer.Add(cells);
        return isNote;
    }

    [MethodImpl(Kernels.Hot)]
    private bool QuotesAreSound(SepReader.Row row)
    {
        for (int i = 0; i < row.ColCount; i++)
        {
            ReadOnlySpan<char> field = row[i].Span.Trim();
            if (field is not ['"', ..])
            {
                if (_quotes && field.ContainsAny(_dialect.Separator, '\n', '\r'))
                    return false;
            }
            else if (
                field is not [_, .., '"']
                || field.Count('"') % 2 == 1
                || (field.ContainsAny('\n', '\r') && field[1..^1].Count('"') != 2 * field[1..^1].Count("\"\""))
            )
            {
                throw new InputException(
                    $"Line {row.LineNumberFrom.Grouped()} has a quotation mark that is "
                        + $"not closed, in {field.ToString().Quoted()}. "
                        + "Close it, or write a quotation mark inside a quoted field twice."
                );
            }
        }
        return true;
    }

    /// <summary>Only empty fields past the header's end, or unnamed ones at its end, may be more or fewer.</summary>
    private void CheckWidth(SepReader.Row row, int width)
    {
        for (int i = Math.Min(row.ColCount, width); i < Math.Max(row.ColCount, width); i++)
        {
            if (i < width ? _dialect.Names[i].Length > 0 : !Dialect.Unquoted(row[i].Span).IsEmpty)
            {
                throw new InputException(
                    $"Line {row.LineNumberFrom.Grouped()} has "
                        + $"{row.ColCount.Counted("field")} where the header has {width}: "
                        + $"{row.Span.ToString().Quoted()}. "
                        + (
                            i < width
                                ? "Complete or remove it; if it is the last, the file may be truncated."
                                : "Put quotes round any field that holds the separator."
                        )
                );
            }
        }
    }

    private string Place(int row) =>
        _lineJumps.FindLast(jump => jump.Row <= row) is var (from, line)
            ? $"{Table.RowName(row)} (line {(line + row - from).Grouped()})"
            : "";

    private enum Pass
    {
        Complete,
        StrayQuotes,

        /// <summary>Rows that looked like a footer were followed by data, so they must be read after all.</summary>
        NotesWereData,
    }
}
