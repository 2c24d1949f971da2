using Spillover.Reports.Figures;

namespace Spillover.Reports.Pages;

/// <summary>The effects by ring of neighbours, and by the time since treatment.</summary>
internal static class Breakdowns
{
    public static IEnumerable<Section> ByRing(AnalysisResult result)
    {
        Estimate[] rows = Rows(result, row => row.Ring is not null);
        return rows is []
            ? []
            :
            [
                Of(
                    result,
                    "How far the spillover reaches",
                    "rings",
                    "outer radius of the ring",
                    row => row.Ring,
                    rows,
                    rows,
                    "The spillover from each ring of neighbours."
                ),
            ];
    }

    public static Estimate[] Rows(AnalysisResult result, Func<Estimate, bool> belongs) =>
        [.. result.Layout.Facets.SelectMany(result.Breakdown).Where(belongs)];

    /// <summary>The table has all the rows, and the figure those of all units among the ones to be drawn.</summary>
    public static Section Of(
        AnalysisResult result,
        string title,
        string name,
        string axis,
        Func<Estimate, double?> position,
        Estimate[] rows,
        Estimate[] toDraw,
        string caption
    )
    {
        Estimate[] drawn = Array.FindAll(toDraw, row =>
            row is { Group: null, Scale: EffectScale.Difference } && row.Horizon == result.MainFacet.Horizon
        );

        // The interval of a marked row can be wide enough to flatten all the others.
        if (Array.Exists(drawn, row => row.Supported) && Array.Exists(drawn, row => !row.Supported))
        {
            drawn = Array.ConvertAll(drawn, row =>
                row.Supported ? row : row with { ConfLow = double.NaN, BandLow = null }
            );
            caption += " Points in doubt are drawn without intervals.";
        }

        bool hasSeveral = drawn.DistinctBy(row => (row.Policy, row.Parameter)).Count() > 1;
        Panel[] panels =
        [
            .. from curve in drawn.GroupBy(row => (row.Policy, row.Parameter, row.Estimand))
            let grid = result.Run.Header.Grids.First(grid => grid.Policy == curve.Key.Policy)
            where curve.Key.Parameter == grid.Values[0] || curve.Key.Parameter == grid.Values[^1]
            let panel = new Panel(
                curve.Key.Estimand.Title() + (hasSeveral ? $" at {grid.Label(curve.Key.Parameter)}" : ""),
                axis,
                PolicyFigure.AxisLabel(result, curve.Key.Estimand)
            )
            {
                Counts = curve.All(row => double.IsInteger(position(row) ?? 0)),
            }
            select PolicyFigure.Curve(panel, [.. curve], row => position(row) ?? 0, areSeparate: true),
        ];
        string level = result.Settings.Level.Percent();
        var figure = new Figure(
            name,
            caption + " The band holds all of a panel's points at once.",
            panels,
            PolicyFigure.Key(level, 1, drawn)
        );
        string Lead(Estimate row) => $"{row.Policy} {row.Parameter.Rounded()}{result.Settings.Within(row.Facet)}";
        return new Section(
            title,
            [Block.Of(figure), EstimateTable.ForPage(title, rows, "For", Lead, result.Settings.Level).Folded()]
        );
    }
}
