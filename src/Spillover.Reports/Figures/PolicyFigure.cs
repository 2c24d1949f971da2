using OxyPlot;
using Spillover.Policies;

namespace Spillover.Reports.Figures;

/// <summary>The paper's figure: the eight estimands along one policy's parameter.</summary>
internal static class PolicyFigure
{
    private const int FewestForRibbon = 4;

    public static Figure Of(AnalysisResult result, GridDescription grid, int number)
    {
        Estimate[] rows = [.. result.Estimates.Where(row => row.Policy == grid.Policy)];
        string level = result.Settings.Level.Percent(),
            outcome = OutcomeLabel(result);
        bool ribbons = grid.Values.Count >= FewestForRibbon;
        Style line = ribbons ? Style.Estimate : Style.Estimate with { Marker = MarkerType.Circle };
        Panel[] panels = Array.ConvertAll(Estimands.All, estimand =>
        {
            Estimate[] curve = Array.FindAll(rows, row => row.Estimand == estimand);
            var panel = new Panel(
                estimand.Title(),
                grid.Traits.ParameterName,
                estimand.IsEffect ? $"change in {outcome}" : outcome,
                grid.Traits.Axis
            )
                .Ribbon(
                    curve.Select(row => (row.Parameter, row.BandLow ?? double.NaN, row.BandHigh ?? double.NaN)),
                    Style.Band,
                    ribbons ? null : 12
                )
                .Ribbon(
                    curve.Select(row => (row.Parameter, row.ConfLow, row.ConfHigh)),
                    Style.Interval,
                    ribbons ? null : 12
                )
                .Line(curve.Select(row => (row.Parameter, row.Value)), line)
                .Line(curve.Where(row => !row.Supported).Select(row => (row.Parameter, row.Value)), Style.Unsupported);
            return estimand.IsEffect ? panel.Guide(0) : panel;
        });
        return new Figure(
            $"policy-{number}-{Family(grid)}",
            $"Means and effects under {grid.Policy}. Spillover, overall and total "
                + $"effects are against {grid.Label(grid.Reference)}. "
                + "The band holds all the values tried at once; between them the lines only guide the eye.",
            panels,
            [
                ("estimate", line),
                ($"{level} interval", Style.Interval),
                ($"{level} simultaneous band", Style.Band),
                ("no effect", Style.Guide),
                .. UnsupportedKey(rows),
            ]
        );
    }

    public static string OutcomeLabel(AnalysisResult result) =>
        result.Run.Header.Data.EventLevel is { } level
            ? $"P({result.Settings.Outcome}{(Data.YesNo.Parse(level) == 1 ? "" : $" = {level}")})"
            : result.Settings.Outcome;

    public static (string, Style)[] UnsupportedKey(IEnumerable<Estimate> rows) =>
        rows.All(row => row.Supported) ? [] : [("poor support", Style.Unsupported)];

    /// <summary>The part of a policy's name that is safe in a file's name.</summary>
    public static string Family(GridDescription grid) =>
        string.Concat(grid.Policy.ToLowerInvariant().TakeWhile(char.IsAsciiLetterLower).Take(20).DefaultIfEmpty('x'));
}
