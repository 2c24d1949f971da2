using Spillover.Reports.Pages;

namespace Spillover.Reports.Tables;

/// <summary>Chooses, rounds and annotates the rows of the tables for a paper.</summary>
internal static class PaperTables
{
    // More would not fit a page, and LaTeX cannot break a table without a package.
    private const int MostLines = 32;
    private const int MostOutcomes = 4;

    public static IEnumerable<PaperTable> OfRun(AnalysisResult result)
    {
        RowSet[] sets =
        [
            .. result.Each.SelectMany(Chapters.Presentations).SelectMany(presentation => presentation.Tables()),
        ];
        return result.ByOutcome is []
            ? sets.SelectMany(set => Pages(result, set))
            : sets.GroupBy(set => set.Subject)
                .SelectMany(same =>
                    ByOutcome(result, same.First() with { Rows = [.. same.SelectMany(set => set.Rows)] })
                );
    }

    public static IEnumerable<PaperTable> OfContrast(
        AnalysisResult result,
        IReadOnlyList<Estimate> effects,
        string comparison
    )
    {
        var set = new RowSet(comparison, $": {comparison}", [.. effects], "For", row =>
            result.Settings.Within(row.Facet).TrimStart(';', ' ')
        );
        return result.ByOutcome is [] ? Pages(result, set) : ByOutcome(result, set);
    }

    private static IEnumerable<PaperTable> Pages(AnalysisResult result, RowSet set) =>
        set
            .Rows.Chunk(MostLines)
            .Select(
                (page, index) =>
                {
                    var marks = new Marks(page);
                    return new PaperTable(
                        $"Effects of {result.Settings.Treatment} on {result.Settings.Outcome}{set.Subject}{(index > 0 ? " (continued)" : "")}",
                        [
                            .. Headings(set),
                            "Estimate",
                            "Std. error",
                            $"{result.Settings.Level.Percent()} interval",
                            "p",
                        ],
                        Array.ConvertAll(page, row => new PaperRow(
                            Words(set, row),
                            Numbers(new(row)),
                            [marks.Of(row)]
                        )),
                        Note(result, page) + set.Remark,
                        marks.Footnotes
                    );
                }
            );

    /// <summary>
    /// A column for each outcome, with each estimate over its standard error and its adjusted
    /// p-value.
    /// </summary>
    private static IEnumerable<PaperTable> ByOutcome(AnalysisResult result, RowSet set)
    {
        var pages =
            from outcomes in result.ByOutcome.Chunk(MostOutcomes)
            from lines in set
                .Rows.GroupBy(row => (row.Parameter, row.Estimand, row.Scale, row.Facet))
                .Chunk(MostLines / 3)
            select (Outcomes: outcomes, Lines: lines);
        foreach (var (index, (outcomes, lines)) in pages.Index())
        {
            string[] names = Array.ConvertAll(outcomes, own => own.Settings.Outcome);
            Estimate[] shown = [.. lines.SelectMany(line => line).Where(row => names.Contains(row.Outcome))];
            var marks = new Marks(shown);
            string[] blank = Array.ConvertAll(Headings(set), _ => "");
            yield return new PaperTable(
                $"Effects of {result.Settings.Treatment}{set.Subject}{(index > 0 ? " (continued)" : "")}",
                [.. Headings(set), .. names],
                [
                    .. lines.SelectMany(line =>
                        Stack(
                            Words(set, line.First()),
                            Array.ConvertAll(names, name => line.FirstOrDefault(row => row.Outcome == name)),
                            marks
                        )
                    ),
                    new PaperRow(
                        [.. blank[1..], "Outcomes seen"],
                        Array.ConvertAll(outcomes, own => own.Run.Header.Data.ObservedOutcomes.Grouped()),
                        []
                    ),
                ],
                "Standard errors are in parentheses"
                    + (
                        shown.Any(row => row.PAdjusted is not null)
                            ? $", and Romano and Wolf's p-values, adjusted for {result.ByOutcome.Count} outcomes, in brackets. "
                            : ". "
                    )
                    + Note(result, shown)
                    + set.Remark,
                marks.Footnotes
            );
        }
    }

    private static IEnumerable<PaperRow> Stack(string[] words, Estimate?[] rows, Marks marks)
    {
        string[] Cells(Func<Estimate, string> cell) =>
            Array.ConvertAll(rows, row => row is null || double.IsNaN(row.Value) ? "" : cell(row));
        string[] blank = Array.ConvertAll(words, _ => "");
        yield return new PaperRow(
            words,
            Cells(row => new RowText(row).Value),
            Array.ConvertAll(rows, row => row is null ? "" : marks.Of(row))
        );
        yield return new PaperRow(blank, Cells(row => $"({new RowText(row).StdError})"), []);
        if (Array.Exists(rows, row => row?.PAdjusted is not null))
        {
            yield return new PaperRow(
                blank,
                Cells(row => row.PAdjusted is null ? "" : $"[{Digits.PValue(row.PAdjusted)}]"),
                []
            );
        }
    }

    private static bool HasLead(RowSet set) => Array.Exists(set.Rows, row => set.Lead(row).Length > 0);

    private static string[] Headings(RowSet set) => HasLead(set) ? [set.LeadHeading, "Estimand"] : ["Estimand"];

    private static string[] Words(RowSet set, Estimate row) =>
        HasLead(set)
            ?
            [
                set.Lead(row) is [_, ..] words ? words
                : row.Estimand.Kind.IsCoefficient ? ""
                : "all",
                row.Estimand.Title(row.Scale),
            ]
            : [row.Estimand.Title(row.Scale)];

    private static string[] Numbers(RowText row) => [row.Value, row.StdError, row.Interval, row.PValue];

    private static string Note(AnalysisResult result, Estimate[] rows)
    {
        IEnumerable<string> groups =
            from summary in result.Study.Sampling.Groups
            where rows.Any(row => row.Group == summary.Group)
            select $" Where {result.Settings.By} is {summary.Group}, there are {summary.Units.Counted("unit")} in {summary.Clusters.Counted("cluster")}.";
        string warnings =
            result.Warnings.Count == 0
                ? ""
                : $" The analysis was warned of: {string.Join(", ", result.Warnings.Select(warning => warning.Code.Replace('-', ' ')).Distinct())}.";
        return $"The study has {result.Run.Header.Data.Size}.{string.Concat(groups)}{warnings}";
    }

    /// <summary>A letter for each doubt of one table's rows.</summary>
    private sealed class Marks(Estimate[] rows)
    {
        private readonly string[] _doubts = [.. rows.SelectMany(Wording.Doubts).Distinct()];

        public (string Mark, string Text)[] Footnotes =>
            Array.ConvertAll(_doubts, doubt =>
                (
                    Letter(doubt),
                    doubt == Wording.Undefined
                        ? "The design has no units from which to estimate this."
                        : $"In doubt: {doubt}."
                )
            );

        public string Of(Estimate row) => string.Join(',', Wording.Doubts(row).Select(Letter).Order());

        private string Letter(string doubt) => ((char)('a' + Array.IndexOf(_doubts, doubt))).ToString();
    }
}
