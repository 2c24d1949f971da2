using OxyPlot;
using Spillover.Reports.Figures;

namespace Spillover.Reports.Survival;

/// <summary>Each policy's means and effects along the horizons.</summary>
internal static class HorizonFigures
{
    private const int MostCurves = 5;

    public static IEnumerable<Figure> Of(AnalysisResult result) =>
        result.Run.Header.Grids.Select((grid, index) => Curves(result, grid, index + 1));

    private static Figure Curves(AnalysisResult result, GridDescription grid, int number)
    {
        double[] shown =
            grid.Values.Count <= MostCurves
                ? [.. grid.Values]
                : [.. new[] { grid.Values[0], grid.Reference, grid.Values[^1] }.Distinct()];
        Estimate[] rows =
        [
            .. result.Estimates.Where(row =>
                row is { Group: null, Facet.IsBreakdown: false, Scale: EffectScale.Difference }
                && row.Policy == grid.Policy
                && shown.Contains(row.Parameter)
                && row.Reference != row.Parameter
            ),
        ];
        Style StyleOf(double value) => Style.Series(Array.IndexOf(shown, value));

        Panel[] panels =
        [
            .. rows.Where(row => !double.IsNaN(row.Value))
                .GroupBy(row => row.Estimand)
                .OrderBy(own => own.Key)
                .Select(own =>
                {
                    var panel = new Panel(
                        own.Key.Title(),
                        result.Settings.Text(SurvivalSettings.Time) ?? "",
                        PolicyFigure.AxisLabel(result, own.Key)
                    );
                    foreach (var curve in own.GroupBy(row => row.Parameter))
                    {
                        Style style = StyleOf(curve.Key);
                        panel
                            .Ribbon(
                                curve.Select(row => (row.Horizon ?? 0, row.ConfLow, row.ConfHigh)),
                                style with
                                {
                                    Colour = OxyColor.FromAColor(35, style.Colour),
                                }
                            )
                            .Line(curve.Select(row => (row.Horizon ?? 0, row.Value)), style)
                            .Line(
                                curve.Where(row => row.IsMarked).Select(row => (row.Horizon ?? 0, row.Value)),
                                Style.Unsupported
                            );
                    }

                    return own.Key.IsEffect ? panel.Guide(0) : panel;
                }),
        ];
        return new Figure(
            $"time-{number}-{PolicyFigure.Family(grid)}",
            $"Means and effects under {grid.Policy} by each horizon, with pointwise "
                + $"{result.Settings.Level.Percent()} intervals. Between horizons the lines only guide the eye.",
            panels,
            [
                .. shown.Select(value => ($"{PolicyFigure.Family(grid)} {grid.Label(value)}", StyleOf(value))),
                .. PolicyFigure.UnsupportedKey(rows),
            ]
        );
    }
}
