using System.Text.RegularExpressions;

namespace Spillover.Files.Reading;

/// <summary>The rows that people put round a table: units under its header, and notes or totals after it.</summary>
internal static partial class Margins
{
    private const int MostUnitRows = 2;

    /// <summary>
    /// How many of the first filled rows under the header hold words where the rows below hold numbers.
    /// </summary>
    public static int UnitRows(IReadOnlyList<string[]> rows)
    {
        int count = rows.TakeWhile(row => !Array.Exists(row, IsPlainNumber)).Take(MostUnitRows + 1).Count();
        if (count is 0 or > MostUnitRows || rows.Count < count + 2)
            return 0;
        string[][] data = [.. rows.Skip(count)];
        return rows.Take(count).TakeWhile(row => IsUnits(row, data)).Count();
    }

    /// <summary>
    /// Whether a row would be a note if no data followed it. A row that was cut short must not pass for one.
    /// </summary>
    public static bool IsNote(string[] cells, int width, bool afterGap, bool afterNote)
    {
        string[] filled = Array.FindAll(cells, cell => cell.Length > 0);
        if (Total().IsMatch(filled[0]))
            return width > 1;
        if (width < 2 || (cells.Length == width && 2 * filled.Length > width))
            return false;

        int words = filled[0].Any(char.IsLetter)
            ? filled[0].Split(' ', StringSplitOptions.RemoveEmptyEntries).Length
            : 0;
        return afterNote
            || NoteOpening().IsMatch(filled[0])
            || (afterGap && words > 1)
            || (filled.Length == 1 && words > 3);
    }

    public static void NoteUnits(IEnumerable<string[]> rows, List<Notice> notices)
    {
        foreach (string[] row in rows)
        {
            notices.Add(
                new Notice("units-skipped", "A row of words under the header gives units, and is not read as data.")
                {
                    Particulars = Filled(row),
                }
            );
        }
    }

    public static void NoteFooter(IReadOnlyList<string[]> rows, List<Notice> notices)
    {
        if (rows.Count > 0)
        {
            notices.Add(
                new Notice(
                    "footer-skipped",
                    $"{rows.Count.Counted("line")} after the table {(rows.Count == 1 ? "is" : "are")} not read as data."
                )
                {
                    Particulars = Filled(rows[0]),
                }
            );
        }
    }

    private static string Filled(string[] row) => row.Where(cell => cell.Length > 0).Select(Phrases.Quoted).Listed(3);

    private static bool IsPlainNumber(string cell) =>
        NumberText.IsNumber(cell) && !NumberText.IsAccountingNegative(cell);

    private static bool IsUnits(string[] row, string[][] data)
    {
        var marks = new MissingMarks([]);
        bool IsWord(string cell) =>
            !marks.Covers(cell) && !MissingMarks.IsNotAvailable(cell) && !MissingMarks.IsPlaceholder(cell);

        List<string> overNumbers = [];
        int numeric = 0;
        foreach (var (column, cell) in row.Index())
        {
            string[] below = [.. data.Select(other => other.ElementAtOrDefault(column) ?? "").Where(IsWord)];
            if (IsWord(cell) && below.Contains(cell))
                return false;
            if (below.Length == 0 || below.Count(NumberText.IsNumber) < 0.9 * below.Length)
                continue;
            numeric++;
            if (IsWord(cell) && !NumberText.IsNumber(cell))
                overNumbers.Add(cell);
        }

        // One word over the only column of numbers is more likely a missing value.
        return overNumbers.Count > 0 && (numeric > 1 || overNumbers[0] is ['(' or '[', ..]);
    }

    [GeneratedRegex("^(grand )?totals?:?$", RegexOptions.IgnoreCase)]
    private static partial Regex Total();

    [GeneratedRegex(@"^([*†‡#©]|(sources?|notes?|footnotes?|nb|n\.b\.)(:|\s|$))", RegexOptions.IgnoreCase)]
    private static partial Regex NoteOpening();
}
