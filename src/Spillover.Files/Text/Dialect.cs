using Spillover.Files.Reading;

namespace Spillover.Files.Text;

/// <summary>How a delimited file is laid out, judged from its first rows.</summary>
internal sealed record Dialect(
    char Separator,
    int HeaderRow,
    string[] Names,
    bool HasRowNames,
    char? DecimalMark,
    IReadOnlyList<string[]> RowsAbove
)
{
    public const int SampleLength = 1 << 20;
    private const int SampleRows = 100;

    /// <summary>The rows of units that follow the header.</summary>
    public string[][] UnitRows { get; private init; } = [];

    public static Dialect Of(string sample)
    {
        // The first of equals wins: commas also occur in numbers, and the others do not.
        var (separator, rows) = "\t;|,"
            .Select(candidate => (Separator: candidate, Rows: Split(sample, candidate)))
            .MaxBy(candidate => Consistency(candidate.Rows));
        int header = Reading.Names.HeaderRow(rows);
        if (header < 0)
            throw new InputException("The file has only blank lines. Check it, or the command that made it.");
        string[][] data = [.. rows.Skip(header + 1).Where(row => Array.Exists(row, cell => cell.Length > 0))];

        if (
            data.SelectMany(row => row)
                .Any(cell => cell.StartsWith("c(", StringComparison.Ordinal) && !cell.Contains(')'))
            && data[0].Length > rows[header].Length
        )
        {
            throw new InputException(
                "The file has R's c(x, y) without quotes, as write.csv saves an sf object, so its rows do not match its header. Save the object with saveRDS, or add the columns of sf::st_coordinates and drop the geometry."
            );
        }

        // R's write.table gives its row names no heading.
        bool hasRowNames =
            data.Length > 1
            && Array.TrueForAll(data, row => row.Length == rows[header].Length + 1)
            && Array.Exists(data, row => row[^1].Length > 0)
            && data.DistinctBy(row => row[0]).Count() == data.Length;
        char[] marks = [.. data.SelectMany(row => row).Select(NumberText.OnlyMark).OfType<char>().Distinct()];
        char? mark =
            marks is [var only] ? only
            : separator == ',' && !Array.Exists(data, row => marks.Length == 0 && Array.Exists(row, IsGroupedOrDecimal))
                ? '.'
            : null;
        return new Dialect(
            separator,
            header,
            [.. hasRowNames ? [""] : Array.Empty<string>(), .. rows[header].Select(Reading.Names.Clean)],
            hasRowNames,
            mark,
            rows[..header]
        )
        {
            UnitRows = data[..Margins.UnitRows(data)],
        };

        static bool IsGroupedOrDecimal(string cell) => cell.Contains(',') && !double.IsNaN(NumberText.Parse(cell, ','));
    }

    /// <summary>The most rows that share one length of two or more, and then that length.</summary>
    private static (int Rows, int Length) Consistency(List<string[]> rows) =>
        rows.Where(row => row.Length > 1)
            .CountBy(row => row.Length)
            .Select(length => (length.Value, length.Key))
            .DefaultIfEmpty()
            .Max();

    /// <summary>
    /// Unlike Sep, forgives a sample that ends anywhere, has stray quotation marks or is read with the wrong separator.
    /// </summary>
    private static List<string[]> Split(string sample, char separator)
    {
        List<string[]> rows = [];
        List<string> cells = [];
        bool quoted = false;
        for (int i = 0, start = 0; i <= sample.Length && rows.Count < SampleRows; i++)
        {
            bool ends = i == sample.Length;
            if (ends && (sample.Length == SampleLength ? rows.Count > 0 : start == i && cells.Count == 0))
                break;
            quoted ^= !ends && sample[i] == '"' && sample.AsSpan(start..).TrimStart(" =")[0] == '"';
            if (!ends && (quoted || (sample[i] != separator && sample[i] is not ('\r' or '\n'))))
                continue;
            cells.Add(Unquoted(sample.AsSpan(start..i)).Trim().ToString());
            if (ends || sample[i] != separator)
            {
                rows.Add([.. cells]);
                cells.Clear();
                i += sample.AsSpan(i).StartsWith("\r\n") ? 1 : 0;
            }
            start = i + 1;
        }
        return rows;
    }

    /// <summary>Also reads ="007", with which spreadsheets are told to keep an id as text.</summary>
    public static ReadOnlySpan<char> Unquoted(ReadOnlySpan<char> field)
    {
        field = field.Trim();
        if (field is not (['"', .., '"'] or ['=', '"', .., '"']))
            return field;
        field = field[(field.IndexOf('"') + 1)..^1];
        return field.Contains('"') ? field.ToString().Replace("\"\"", "\"") : field;
    }
}
