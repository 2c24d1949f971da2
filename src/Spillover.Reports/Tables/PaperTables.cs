using Spillover.Policies;
using Spillover.Results;

namespace Spillover.Reports.Tables;

/// <summary>Chooses, rounds and annotates the rows of the tables for a paper.</summary>
internal static class PaperTables
{
    // More would not fit a page, and LaTeX cannot break a table without a package.
    private const int MostRows = 32;

    public static IEnumerable<PaperTable> OfRun(AnalysisResult result) =>
        from slice in result.Slices
        from grid in result.Run.Header.Grids
        from table in OfGrid(result, slice, grid)
        select table;

    public static IEnumerable<PaperTable> OfContrast(
        AnalysisResult result,
        IReadOnlyList<Estimate> effects,
        string comparison
    ) =>
        Pages(
            result,
            $"{Subject(result)}: {comparison}",
            [.. effects],
            "For",
            row => result.Settings.Within(row.Facet).TrimStart(';', ' '),
            ""
        );

    private static string Subject(AnalysisResult result) =>
        $"Effects of {result.Settings.Treatment} on {result.Settings.Outcome}";

    private static IEnumerable<PaperTable> OfGrid(AnalysisResult result, Slice slice, GridDescription grid)
    {
        double[] shown = grid.ShownValues();
        Estimate[] rows =
        [
            .. result
                .Only(slice)
                .Estimates.Concat(result.Breakdown(slice))
                .Where(row =>
                    row.Policy == grid.Policy && shown.Contains(row.Parameter) && row.Reference != row.Parameter
                ),
        ];
        string within = result.Settings.Within(slice.Facet);
        if (!result.Study.Design.ComparesPolicies)
            return Pages(result, Subject(result) + within, rows, "Periods", row => row.Facet.Part, "");

        return Pages(
            result,
            $"{Subject(result)} under the policy {grid.Policy}, against {grid.Label(grid.Reference)}{within}",
            rows,
            "Policy value",
            row => grid.Label(row.Parameter) + (row.Facet.IsBreakdown ? $", {row.Facet.Part}" : ""),
            shown.Length < grid.Values.Count ? $" Of {grid.Values.Count} policy values, {shown.Length} are shown." : ""
        );
    }

    private static IEnumerable<PaperTable> Pages(
        AnalysisResult result,
        string caption,
        Estimate[] rows,
        string leadHeading,
        Func<Estimate, string> lead,
        string remark
    )
    {
        bool hasLead = rows.Any(row => lead(row).Length > 0);
        string[] headings =
        [
            leadHeading,
            "Estimand",
            "Estimate",
            "Std. error",
            $"{result.Settings.Level.Percent()} interval",
            "p",
        ];
        foreach (var (index, page) in rows.Chunk(MostRows).Index())
        {
            string[] doubts = [.. page.SelectMany(Wording.Doubts).Distinct()];
            string Mark(string doubt) => ((char)('a' + Array.IndexOf(doubts, doubt))).ToString();
            yield return new PaperTable(
                caption + (index > 0 ? " (continued)" : ""),
                hasLead ? headings : headings[1..],
                Array.ConvertAll(page, row => new PaperRow(
                    hasLead
                        ? [lead(row) is [_, ..] words ? words : "all", row.Estimand.Title(row.Scale)]
                        : [row.Estimand.Title(row.Scale)],
                    Numbers(row),
                    string.Join(',', Wording.Doubts(row).Select(Mark).Order())
                )),
                Note(result, page) + remark,
                Array.ConvertAll(doubts, doubt => (Mark(doubt), $"In doubt: {doubt}."))
            );
        }
    }

    /// <summary>Rounded to two digits of the row's own standard error.</summary>
    private static string[] Numbers(Estimate row)
    {
        Digits digits = Digits.For([row]);
        return
        [
            digits.Of(row.Value),
            digits.Of(row.StdError),
            digits.Range(row.ConfLow, row.ConfHigh),
            row.Estimand.IsEffect ? Digits.PValue(row.PValue) : "",
        ];
    }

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
}
