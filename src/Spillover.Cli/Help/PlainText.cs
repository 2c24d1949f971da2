using System.Text.RegularExpressions;

namespace Spillover.Cli.Help;

/// <summary>Turns the little Markdown that the manual uses into lines for a terminal.</summary>
internal static partial class PlainText
{
    private const int Width = 100;

    public static IEnumerable<string> Of(string[] lines)
    {
        for (int start = 0, end; start < lines.Length; start = end)
        {
            end = EndOfBlock(lines, start);
            string[] text = [.. Block(lines[start..end])];
            foreach (string line in text is [] ? text : [.. text, ""])
                yield return line;
        }
    }

    public static IEnumerable<string> Of(TableRow row) =>
        [
            .. Wrapped(Inline(row.Cells[0]), 0),
            .. from column in Enumerable.Range(1, row.Cells.Length - 1)
            where row.Cells[column].Length > 0
            from line in Wrapped(Inline($"{row.Headings[column]}: {row.Cells[column]}".Replace("…:", "")), 4)
            select "    " + line,
        ];

    public static string Inline(string markdown) =>
        Link().Replace(markdown, "${text}").Replace("**", "").Replace("`", "");

    public static IEnumerable<string> Wrapped(string text, int indent)
    {
        string line = "";
        foreach (string word in text.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            if (line.Length > 0 && indent + line.Length + word.Length >= Width)
            {
                yield return line;
                line = "";
            }

            line += line.Length > 0 ? " " + word : word;
        }

        yield return line;
    }

    private static bool IsFence(string line) => line.StartsWith("```", StringComparison.Ordinal);

    private static bool IsItem(string line) => Item().IsMatch(line);

    private static int EndOfBlock(string[] lines, int start)
    {
        if (lines[start].Length == 0)
            return start + 1;
        if (IsFence(lines[start]))
            return Array.FindIndex(lines, start + 1, IsFence) + 1;

        int end = Array.FindIndex(lines, start + 1, line => line.Length == 0 || IsItem(line));
        return end < 0 ? lines.Length : end;
    }

    private static IEnumerable<string> Block(string[] lines) =>
        lines[0] switch
        {
            "" or ['!', '[', ..] => [],
            var first when IsFence(first) => lines[1..^1].Select(line => "    " + line),
            [' ', ..] => lines,
            ['#', ..] => [Inline(lines[0].TrimStart('#', ' ')).ToUpperInvariant()],
            ['|', ..] => lines[2..]
                .SelectMany(line => Of(new TableRow(TableRow.Split(lines[0]), TableRow.Split(line)))),
            _ => Wrapped(Inline(string.Join(' ', lines)), 0),
        };

    [GeneratedRegex(@"\[(?<text>[^\]]*)\]\([^)]*\)")]
    private static partial Regex Link();

    [GeneratedRegex(@"^(-|\d+\.) ")]
    private static partial Regex Item();
}
