using Spillover.Reports.Figures;

namespace Spillover.Reports.Panels;

/// <summary>Who was treated and exposed when.</summary>
internal static class RolloutFigure
{
    public static Figure Of(PanelSummary summary)
    {
        (string Name, Func<PeriodSummary, int> Count)[] kinds =
        [
            ("treated", period => period.Treated),
            ("exposed, not treated", period => period.Exposed),
            ("not yet exposed", period => period.Unexposed),
        ];
        var panel = new Panel("Units by period", "period, counted from the first", "units") { Counts = true };
        foreach (var (index, kind) in kinds.Index())
        {
            panel.Line(
                summary.Periods.Select((period, place) => (place + 1.0, (double)kind.Count(period))),
                Style.Series(index)
            );
        }
        return new Figure(
            "rollout",
            "The units that were treated, exposed through a neighbour, or neither. The last are the controls.",
            [panel],
            [.. kinds.Select((kind, index) => (kind.Name, Style.Series(index)))]
        );
    }
}
