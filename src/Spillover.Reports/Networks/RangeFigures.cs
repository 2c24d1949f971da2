using OxyPlot;
using Spillover.Reports.Figures;

namespace Spillover.Reports.Networks;

/// <summary>Where the units lie, and how far they depend on each other.</summary>
internal static class RangeFigures
{
    public static Figure Ranges(AnalysisResult result, string unit)
    {
        RangeCheck[] checks = result.Run.Repeats[0].Ranges ?? [];
        var panel = new Panel("Standard errors by range of dependence", unit, "times the one reported");
        foreach (var (index, check) in checks.Index())
        {
            panel.Line(
                check.Ranges.Zip(check.StdErrors, (range, error) => (range, error / check.StdErrors[0])),
                Style.Series(index)
            );
        }
        return new Figure(
            "ranges",
            "The standard errors if dependence reached further, in the first repeat. They should not be growing.",
            [panel.Guide(1)],
            [.. checks.Select((check, index) => (check.Estimand.Title(), Style.Series(index)))]
        );
    }

    /// <summary>None unless a map was asked for.</summary>
    public static IEnumerable<Figure> Map(NetworkSummary network)
    {
        if (network.Map is not { } points)
            yield break;
        (string Name, Style Style)[] kinds =
        [
            .. "treated,exposed,neither"
                .Split(',')
                .Select((name, kind) => (name, Style.Series(kind == 2 ? 7 : 1 - kind) with { Line = LineStyle.None })),
        ];
        var panel = new Panel("The treated and the exposed", "east", "north");
        foreach (
            var kind in points
                .GroupBy(point =>
                    point.IsTreated ? 0
                    : point.IsExposed ? 1
                    : 2
                )
                .OrderByDescending(kind => kind.Key)
        )
        {
            panel.Line(kind.Select(point => (point.X, point.Y)), kinds[kind.Key].Style);
        }
        yield return new Figure(
            "map",
            $"The places of {points.Length.Counted("unit")}. The exposed are untreated, with a treated neighbour. "
                + "A map can show where people live, so share it with care.",
            [panel],
            kinds
        );
    }
}
