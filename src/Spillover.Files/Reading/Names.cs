using System.Text;

namespace Spillover.Files.Reading;

internal static class Names
{
    // string.Normalize does nothing without ICU, so the common Latin accents are composed here.
    private static readonly (char Mark, string Bases, string Composed)[] Accents =
    [
        ('\u0300', "aeiouAEIOU", "àèìòùÀÈÌÒÙ"),
        ('\u0301', "aeiouycnszAEIOUYCNSZ", "áéíóúýćńśźÁÉÍÓÚÝĆŃŚŹ"),
        ('\u0302', "aeiouAEIOU", "âêîôûÂÊÎÔÛ"),
        ('\u0303', "anoANO", "ãñõÃÑÕ"),
        ('\u0308', "aeiouyAEIOU", "äëïöüÿÄËÏÖÜ"),
        ('\u030A', "aA", "åÅ"),
        ('\u030C', "cersznCERSZN", "čěřšžňČĚŘŠŽŇ"),
        ('\u0327', "csCS", "çşÇŞ"),
    ];

    /// <summary>
    /// Makes texts that look the same the same: composed accents, plain spaces, and no invisible marks.
    /// </summary>
    public static string Clean(string text)
    {
        if (Ascii.IsValid(text))
            return text.Trim();
        string whole = string.Concat(
            text.EnumerateRunes().Where(rune => rune.Value is not (0xFEFF or 0x200B or 0xFFFE))
        );
        foreach (var (mark, bases, composed) in Accents.Where(accent => whole.Contains(accent.Mark)))
        {
            whole = bases
                .Zip(composed)
                .Aggregate(whole, (partial, letter) => partial.Replace($"{letter.First}{mark}", $"{letter.Second}"));
        }

        return whole.Replace('\u00A0', ' ').Trim();
    }

    /// <summary>
    /// The header is the first row that fills more than half the width of the widest; rows above it are titles. A wrong
    /// choice cannot pass unseen, since the columns are then not found.
    /// </summary>
    public static int HeaderRow(IReadOnlyList<string[]> rows)
    {
        int[] filled = [.. rows.Select(row => row.Count(cell => cell.Length > 0))];
        int widest = filled.Length == 0 ? 0 : filled.Max();
        int usualLength = rows.Where((_, index) => filled[index] > 0)
            .CountBy(row => row.Length)
            .OrderByDescending(length => length.Value)
            .FirstOrDefault()
            .Key;
        int first = Enumerable
            .Range(0, rows.Count)
            .FirstOrDefault(
                row => 2 * filled[row] > Math.Min(widest, usualLength) && rows[row].Length >= usualLength - 1,
                -1
            );
        return first >= 0 ? PastNotes(rows, first, widest) : Array.FindIndex(filled, count => count > 0);
    }

    public static void NoteTitle(IEnumerable<string[]> rowsAbove, List<Notice> notices)
    {
        string[] titles = [.. rowsAbove.Select(row => string.Join(' ', row).Trim()).Where(title => title.Length > 0)];
        if (titles.Length > 0)
        {
            notices.Add(
                new Notice(
                    "title-skipped",
                    $"{titles.Length.Counted("line")} above the header {(titles.Length == 1 ? "is" : "are")} not read as data."
                )
                {
                    Particulars = titles[0].Quoted(),
                }
            );
        }
    }

    /// <summary>
    /// Notes can spread over most of the width too. They have gaps, where the last row of words before the numbers has none.
    /// </summary>
    private static int PastNotes(IReadOnlyList<string[]> rows, int first, int widest)
    {
        int last = first + rows.Skip(first).TakeWhile(row => !Array.Exists(row, NumberText.IsNumber)).Count() - 1;
        bool HasGaps(int row) => rows[row].Skip(1).Take(widest - 1).Any(cell => cell.Length == 0);
        bool areNotes = last > first && last < rows.Count - 1 && Enumerable.Range(first, last - first).All(HasGaps);
        return areNotes && rows[last].Where(cell => cell.Length > 0).Distinct().Count() == widest ? last : first;
    }
}
