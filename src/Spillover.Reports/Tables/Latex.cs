namespace Spillover.Reports.Tables;

/// <summary>Sets tables in LaTeX that needs no package.</summary>
internal static class Latex
{
    // LaTeX can hold only so many tables that it has not placed.
    private const int MostUnplaced = 12;

    // About as many letters as fit across the narrowest usual page, at the tables' size.
    private const int LineLetters = 80;
    private const int LongestHeading = 14;

    public static string Of(IEnumerable<PaperTable> tables) =>
        string.Join("\\clearpage\n", tables.Chunk(MostUnplaced).Select(some => string.Join('\n', some.Select(Of))));

    private static string Of(PaperTable table)
    {
        string columns = Columns(table);
        string[] lines =
        [
            @"\begin{table}[htbp]",
            @"\centering\footnotesize",
            $@"\caption{{{Text(table.Caption)}}}",
            // A table that is too wide has its words wrapped.
            $@"\setlength{{\tabcolsep}}{{4pt}}\begin{{tabular}}{{{columns}}}",
            @"\hline",
            Line(table.Headings.Select((heading, column) => Heading(heading, column >= table.Rows[0].Words.Length))),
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

    private static string Columns(PaperTable table)
    {
        int words = table.Rows[0].Words.Length;
        int Width(int column) =>
            table
                .Rows.Select(row => row.Words.Concat(row.Numbers).ElementAt(column).Length)
                .Append(Math.Min(LongestHeading, table.Headings[column].Length))
                .Max() + 2;
        int[] widths = Arrays.Of(table.Headings.Length, Width);
        double shrinking = Math.Max(0.3, (double)(LineLetters - widths[words..].Sum()) / widths[..words].Sum());
        return string.Concat(
                widths[..words]
                    .Select(width =>
                        shrinking >= 1 ? "l" : $@"p{{{(shrinking * (width - 1) / LineLetters).Rounded(2)}\linewidth}}"
                    )
            ) + new string('r', widths.Length - words);
    }

    /// <summary>A long name above numbers is set on several lines.</summary>
    private static string Heading(string text, bool isOfNumbers) =>
        isOfNumbers && text.Length > LongestHeading
            ? $@"\shortstack[r]{{{string.Join(@"\\", text.Chunk(LongestHeading).Select(part => Text(new string(part))))}}}"
            : Text(text);

    private static string Line(PaperRow row) =>
        Line([
            .. row.Words.Select(Text),
            .. row.Numbers.Select(
                (number, place) =>
                    number.Replace("-", "$-$").Replace("<", "$<$")
                    + (row.Marks.ElementAtOrDefault(place) is [_, ..] marks ? $@"\textsuperscript{{{marks}}}" : "")
            ),
        ]);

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
            // LaTeX's default encoding lacks these, and every LaTeX has T1 at hand.
            '«'
            or '»'
            or '‹'
            or '›'
            or '„'
            or '‚'
            or 'Þ'
            or 'þ'
            or 'Ð'
            or 'ð'
            or 'Đ'
            or 'đ'
            or 'Ŋ'
            or 'ŋ'
            or 'Ą'
            or 'ą'
            or 'Ę'
            or 'ę'
            or 'Į'
            or 'į'
            or 'Ų'
            or 'ų' => $@"{{\fontencoding{{T1}}\selectfont {letter}}}",
            // At the start of a row, these would be read as options of the line break before it.
            '[' or ']' or '*' => $"{{{letter}}}",
            _ => char.IsControl(letter) ? " " : letter.ToString(),
        };
}
