using Spillover.Reports.Pages;

namespace Spillover.Reports.Panels;

/// <summary>The effects of a treatment as it was rolled out.</summary>
internal sealed class PanelPresentation(AnalysisResult result) : IPresentation
{
    public string Subject => " as it was rolled out";

    public IEnumerable<string> Answer()
    {
        AnalysisResult main = result.Only(result.MainFacet);
        return
        [
            .. from row in main.Estimates
            where row.Scale == EffectScale.Difference
            select new Findings(main).WithRatio(
                $"{Units(row.Estimand)}, with the treatment as it was rather than with none",
                row
            ),
        ];
    }

    public IEnumerable<Block> Findings() =>
        result.Notices.Where(notice => notice.Code == Baselines.Code).Select(notice => Block.Paragraph(notice.Message));

    public IEnumerable<Section> Estimates() =>
        [
            EventStudy(),
            .. Breakdowns.ByRing(result),
            new Section("The effects over all periods", [.. RunTables.Estimates(result, result.Run.Header.Grids[0])]),
        ];

    public IEnumerable<RowSet> Tables() =>
        result.Layout.Facets.Select(facet => new RowSet(
            result.Run.Header.Grids[0].Title() + result.Settings.Within(facet),
            result.Settings.Within(facet),
            [.. result.Only(facet).Estimates, .. result.Breakdown(facet)],
            "Periods",
            row => row.Facet.Breakdown
        ));

    private Section EventStudy()
    {
        Estimate[] rows = Breakdowns.Rows(result, row => row.Since is not null);
        Estimate[] pooled = result.Layout.Of<PanelLayout>()?.PooledRows().ToArray() is [_, ..] bins
            ? Summariser.WithBands(result.Run, bins)
            : [];
        bool isBinned = pooled is not [] || result.Settings.List(PanelSettings.SinceBins) is [_, ..];
        string caption =
            "The event study. Points before 0 are placebos, which should be near zero. "
            + (
                result.Settings.Text(PanelSettings.Baseline) == "mean"
                    ? "They are measured from the last period before exposure, and the effects from the mean of all periods before it."
                    : "The period before exposure is the base."
            )
            + (isBinned ? " Each point pools the periods from its own up to the next." : "");
        return Breakdowns.Of(
            result,
            "Before and after",
            "since",
            "periods since",
            row => row.Since,
            rows,
            pooled is [] ? rows : pooled,
            caption
        );
    }

    private static string Units(Estimand effect) =>
        effect switch
        {
            Estimand.EffectOnTreated => "Among the treated",
            Estimand.SpilloverOnExposed => "Among their untreated neighbours",
            _ => "Over all units",
        };
}
