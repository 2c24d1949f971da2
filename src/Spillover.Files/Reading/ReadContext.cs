using System.Text;

namespace Spillover.Files.Reading;

/// <summary>
/// What every reader shares while it reads one file: the request, the notices, and the limits on what is loaded.
/// </summary>
internal sealed class ReadContext(ColumnRequest request, ReadOptions options, CancellationToken cancellation)
{
    // What a distinct text costs beyond its characters: its header, and its places in a list and a dictionary.
    private const int TextOverhead = 64;
    private long _textBytes;

    public ColumnRequest Request => request;

    public ReadOptions Options => options;

    public CancellationToken Cancellation => cancellation;

    public List<Notice> Notices { get; } = [];

    /// <summary>The decimal mark that the file as a whole suggests, for columns that do not settle their own.</summary>
    public char? DecimalMark { get; set; } = options.DecimalMark;

    public bool IsSpaced { get; set; }

    /// <summary>What a table of links says of its labels.</summary>
    public LinkLabels? LinkLabels { get; set; }

    /// <summary>For text whose format declares no encoding: the one given, or else UTF-8 until that has failed.</summary>
    public Encoding Encoding { get; init; } = options.Encoding is { } name ? Encodings.Given(name) : Encodings.Utf8;

    public bool IsEncodingGuessed { get; init; }

    /// <summary>Names a data row in a message.</summary>
    public Func<int, string> Place { get; set; } = Table.RowName;

    public MissingMarks Missing(string column) => MissingMarks.Of(column, options.Na);

    public void CheckSize(long rows, int columns)
    {
        cancellation.ThrowIfCancellationRequested();
        if (rows > Limits.Rows)
        {
            throw new InputException(
                $"The file has more than {Limits.Rows.Grouped()} rows. Save a part of it, in whole clusters."
            );
        }

        if (rows * columns > Limits.LoadedCells)
        {
            throw new InputException(
                $"The {columns.Counted("column")} asked for hold more than "
                    + $"{Limits.LoadedCells.Grouped()} values. Use fewer columns or rows."
            );
        }
    }

    public void CountText(int length, string column, int row)
    {
        if (length > Limits.FieldLength)
        {
            throw new InputException(
                $"Column {column.Quoted()} has a value of more than "
                    + $"{Limits.FieldLength.Grouped()} characters in {Place(row)}. "
                    + "Check for a quotation mark that is not closed, or shorten it."
            );
        }

        if ((_textBytes += 2 * length + TextOverhead) > Limits.LoadedText)
        {
            throw new InputException(
                "The distinct texts in the columns asked for take more than "
                    + $"{Limits.LoadedText / 1_000_000} MB, reached in {column.Quoted()}. "
                    + "Leave out free text, or shorten ids."
            );
        }
    }

    /// <summary>
    /// A column that cannot be read stops an analysis that names it, but not the reading of a whole
    /// file.
    /// </summary>
    public Column PassOver(string name, long rows, string? problem = null)
    {
        problem ??=
            "holds lists, records or raw bytes, which Spillover does not read. To use it, save it as numbers or text; of shapes, save their centroids";
        var notice = new Notice("column-not-read", $"Column {name.Quoted()} {problem}.");
        if (request.Names is not null)
            throw new InputException(notice.Message);
        Notices.Add(notice);
        return Column.OfNumbers(name, Enumerable.Repeat(double.NaN, (int)rows));
    }

    public void RefuseOptions(string format, bool sheet = false, bool encoding = false)
    {
        if (
            (
                sheet && options.Sheet is not null ? "--sheet"
                : encoding && options.Encoding is not null ? "--encoding"
                : null
            ) is
            { } idle
        )
        {
            throw new InputException($"{idle} has no effect, since the file is {format}. Leave it out.");
        }
    }
}

/// <summary>What a reader returns: all the file's column names, and the columns that were asked for.</summary>
internal sealed record LoadedColumns(IReadOnlyList<string> Names, IReadOnlyList<Column> Columns);
