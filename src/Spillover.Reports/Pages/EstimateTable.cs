namespace Spillover.Reports.Pages;

/// <summary>Sets rows of estimates as a table. A column that no row fills is left out.</summary>
internal static class EstimateTable
{
    /// <summary>With the names that the files have, and each lead only where it changes.</summary>
    public static TextTable ForScreen(IReadOnlyList<Estimate> rows, Func<Estimate, string> lead, double level)
    {
        RowText[] texts = [.. rows.Select(row => new RowText(row))];
        string[] leads =
        [
            .. rows.Select((row, place) => place > 0 && lead(rows[place - 1]) == lead(row) ? "" : lead(row)),
        ];
        (string, string[])[] words = [("", leads), ("estimand", [.. rows.Select(row => row.Name)])];
        (string, string[])[] numbers =
        [
            ("estimate", OnThePoint(Array.ConvertAll(texts, text => text.Value))),
            ("std error", OnThePoint(Array.ConvertAll(texts, text => text.StdError))),
            ($"{level.Percent()} interval", Array.ConvertAll(texts, text => text.Interval)),
            ("p", Array.ConvertAll(texts, text => text.PValue)),
            ("adjusted", Array.ConvertAll(texts, text => text.Adjusted)),
            ("", [.. rows.Select(row => Wording.Doubt(row) is { } doubt ? $"! {doubt}" : "")]),
        ];
        return Of("", words, numbers);
    }

    public static TableBlock ForPage(
        string caption,
        IEnumerable<Estimate> rows,
        string leadHeading,
        Func<Estimate, string> lead,
        double level
    )
    {
        RowText[] texts = [.. rows.Select(row => new RowText(row))];
        (string, string[]) Column(string heading, Func<RowText, string> cell) => (heading, [.. texts.Select(cell)]);
        TextTable table = Of(
            caption,
            [
                Column(leadHeading, text => lead(text.Row)),
                // On a narrow screen, the column of doubts is out of sight.
                Column("Estimand", text =>
                    text.Row.Estimand.Title(text.Row.Scale)
                    + (text.Row.IsMarked && double.IsFinite(text.Row.Value) ? " (!)" : "")
                ),
            ],
            [
                Column("Estimate", text => text.Value),
                Column("Std error", text => text.StdError),
                Column($"{level.Percent()} interval", text => text.Interval),
                Column("p", text => text.PValue),
                Column("Doubts", text => Wording.Doubt(text.Row) ?? "none"),
                Column("Simultaneous band", text => text.Band),
                Column("SD of repeats", text => text.RepeatSpread),
            ]
        );
        return Block.Table(caption, table.Headings, table.Rows, Math.Max(1, table.TextColumns));
    }

    private static TextTable Of(
        string caption,
        (string Heading, string[] Cells)[] words,
        (string Heading, string[] Cells)[] numbers
    )
    {
        static bool IsFilled((string, string[] Cells) column) => column.Cells.Any(cell => cell.Trim() != "");
        (string Heading, string[] Cells)[] columns = [.. words.Concat(numbers).Where(IsFilled)];
        string[][] rows =
        [
            .. words[0].Cells.Select((_, row) => Array.ConvertAll(columns, column => column.Cells[row])),
        ];
        return new TextTable(caption, Array.ConvertAll(columns, column => column.Heading), rows, words.Count(IsFilled));
    }

    /// <summary>Padded so that, set to the right, their decimal points lie in a line.</summary>
    private static string[] OnThePoint(string[] numbers)
    {
        static int Tail(string number) => number.IndexOf('.') is >= 0 and var point ? number.Length - point : 0;
        int longest = numbers.Select(Tail).DefaultIfEmpty().Max();
        return Array.ConvertAll(numbers, number => number + new string(' ', longest - Tail(number)));
    }
}
