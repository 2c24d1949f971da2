namespace Spillover.Reports.Tables;

/// <summary>Sets tables in LaTeX that needs no package.</summary>
internal static class Latex
{
    // LaTeX can hold only so many tables that it has not placed.
    private const int MostUnplaced = 12;

    public static string Of(IEnumerable<PaperTable> tables) =>
        string.Join("\\clearpage\n", tables.Chunk(MostUnplaced).Select(some => string.Join('\n', some.Select(Of))));

    private static string Of(PaperTable table)
    {
        string columns = new string('l', table.Rows[0].Words.Length) + new string('r', table.Rows[0].Numbers.Length);
        string[] lines =
        [
            @"\begin{table}[htbp]",
            @"\centering\footnotesize",
            $@"\caption{{{Text(table.Caption)}}}",
            $@"\begin{{tabular}}{{{columns}}}",
            @"\hline",
            Line(table.Headings.Select(Text)),
            @"\hline",
            .. table.Rows.Select(Line),
            @"\hline",
            @"\end{tabular}",
            @"\par\smallskip\raggedright",
            Text(table.Note),
            .. table.Footnotes.Select(note => $@"\par\textsuperscript{{{note.Mark}}} {Text(note.Text)}"),
            @"\end{table}",
        ];
        return string.Join('\n', lines) + "\n";
    }

    private static string Line(PaperRow row)
    {
        string[] numbers = Array.ConvertAll(row.Numbers, number => number.Replace("-", "$-$").Replace("<", "$<$"));
        numbers[0] += row.Marks.Length > 0 ? $@"\textsuperscript{{{row.Marks}}}" : "";
        return Line([.. row.Words.Select(Text), .. numbers]);
    }

    private static string Line(IEnumerable<string> cells) => string.Join(" & ", cells) + @" \\";

    private static string Text(string text) => string.Concat(text.Select(Letter)).Replace("--", "-{}-{}");

    private static string Letter(char letter) =>
        letter switch
        {
            '&' or '%' or '$' or '#' or '_' or '{' or '}' => $@"\{letter}",
            '\\' => @"\textbackslash{}",
            '~' => @"\textasciitilde{}",
            '^' => @"\textasciicircum{}",
            '`' => "{`}",
            '<' => @"\textless{}",
            '>' => @"\textgreater{}",
            '|' => @"\textbar{}",
            '≤' => @"$\le$",
            '≥' => @"$\ge$",
            '−' => "$-$",
            // At the start of a row, these would be read as options of the line break before it.
            '[' or ']' or '*' => $"{{{letter}}}",
            _ => char.IsControl(letter) ? " " : letter.ToString(),
        };
}
