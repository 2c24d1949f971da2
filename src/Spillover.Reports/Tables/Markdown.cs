namespace Spillover.Reports.Tables;

/// <summary>Sets tables as the pipe tables that GitHub, Pandoc and Quarto read.</summary>
internal static class Markdown
{
    private const string Special = @"\`*_{}[]<>|#&~$^@";

    public static string Of(IEnumerable<PaperTable> tables) => string.Join('\n', tables.Select(Of));

    private static string Of(PaperTable table)
    {
        string[] lines =
        [
            $"Table: {Text(table.Caption)}",
            "",
            Line(table.Headings.Select(Text)),
            Line([.. table.Rows[0].Words.Select(_ => ":--"), .. table.Rows[0].Numbers.Select(_ => "--:")]),
            .. table.Rows.Select(Line),
            "",
            Text(table.Note),
            .. table.Footnotes.Select(note => $"\nNote {note.Mark}. {Text(note.Text)}"),
        ];
        return string.Join('\n', lines) + "\n";
    }

    private static string Line(PaperRow row) =>
        Line([
            .. row.Words.Select(Text),
            .. row.Numbers.Select(
                (number, place) => number + (row.Marks.ElementAtOrDefault(place) is [_, ..] marks ? $" ({marks})" : "")
            ),
        ]);

    private static string Line(IEnumerable<string> cells) => $"| {string.Join(" | ", cells)} |";

    private static string Text(string text) => string.Concat(text.Select(Letter));

    private static string Letter(char letter) =>
        char.IsControl(letter) ? " "
        : Special.Contains(letter) ? $@"\{letter}"
        : letter.ToString();
}
