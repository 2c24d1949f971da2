using OxyPlot;

namespace Spillover.Reports.Figures;

/// <summary>The paper's figure: the eight estimands along one policy's parameter.</summary>
internal static class PolicyFigure
{
    private const int FewestForRibbon = 4;

    private static Style Separate => LineFor(1) with { Line = LineStyle.None };

    /// <summary>The means and differences, and then any ratios.</summary>
    public static IEnumerable<Figure> All(AnalysisResult result, GridDescription grid, int number) =>
        result.Layout.Ratios.Prepend(EffectScale.Difference).Select(scale => Of(result, grid, number, scale));

    private static Figure Of(AnalysisResult result, GridDescription grid, int number, EffectScale scale)
    {
        Estimate[] rows = [.. result.Estimates.Where(row => row.Policy == grid.Policy && row.Scale == scale)];
        string level = result.Settings.Level.Percent();
        bool isRatio = scale != EffectScale.Difference;
        Panel[] panels =
        [
            .. rows.GroupBy(row => row.Estimand)
                .Where(curve => !result.Study.Design.HasUndefinedRows || curve.Any(row => !double.IsNaN(row.Value)))
                .Select(curve =>
                {
                    var panel = new Panel(
                        curve.Key.Title(scale),
                        grid.Traits.ParameterName,
                        AxisLabel(result, curve.Key, scale),
                        grid.Traits.Axis,
                        logValues: isRatio
                    )
                    {
                        Counts = result.Study.Design.HasDiscreteValues && grid.Values.All(double.IsInteger),
                    };
                    return Curve(panel, [.. curve], row => row.Parameter);
                }),
        ];

        string name = scale switch
        {
            EffectScale.Difference => $"policy-{number}-",
            EffectScale.Ratio => $"ratios-{number}-",
            _ => $"ratios-{number}-odds-",
        };
        return new Figure(
            name + Family(grid),
            $"{(isRatio ? "Effects as ratios, on a log scale," : "Means and effects")} under "
                + $"{grid.Policy}{result.Settings.Within(new Facet(null, rows[0].Horizon))}. "
                + $"Spillover, overall and total effects are against {grid.Label(grid.Reference)}. "
                + "The band holds all the values tried at once; between them the lines only guide the eye.",
            panels,
            Key(level, grid.Values.Count, rows)
        );
    }

    /// <summary>An estimate with its interval and band, and for an effect the line of none.</summary>
    public static Panel Curve(Panel panel, Estimate[] curve, Func<Estimate, double> position, bool areSeparate = false)
    {
        // A row that is compared with an undefined reference is not zero, whatever the arithmetic.
        curve = Array.ConvertAll(curve, row => double.IsNaN(row.StdError) ? row with { Value = double.NaN } : row);
        int points = areSeparate ? 1 : curve.Length;
        double? bars = points >= FewestForRibbon ? null : Math.Min(12, 100.0 / curve.Length);
        Style line = areSeparate ? Separate : LineFor(points);
        panel
            .Ribbon(
                curve.Select(row => (position(row), row.BandLow ?? double.NaN, row.BandHigh ?? double.NaN)),
                Style.Band,
                bars
            )
            .Ribbon(curve.Select(row => (position(row), row.ConfLow, row.ConfHigh)), Style.Interval, bars)
            .Line(curve.Select(row => (position(row), row.Value)), line)
            .Line(curve.Where(row => row.IsMarked).Select(row => (position(row), row.Value)), Style.Unsupported);
        return curve[0].Estimand.IsEffect ? panel.Guide(curve[0].Scale.Reported(0)) : panel;
    }

    public static (string, Style)[] Key(string level, int points, IEnumerable<Estimate> rows) =>
        [
            ("estimate", points == 1 ? Separate : LineFor(points)),
            ($"{level} interval", Style.Interval),
            ($"{level} simultaneous band", Style.Band),
            ("no effect", Style.Guide),
            .. UnsupportedKey(rows),
        ];

    public static string AxisLabel(
        AnalysisResult result,
        Estimand estimand,
        EffectScale scale = EffectScale.Difference
    ) =>
        scale != EffectScale.Difference ? "ratio"
        : estimand.IsEffect ? $"change in {OutcomeLabel(result)}"
        : OutcomeLabel(result);

    private static Style LineFor(int points) =>
        points >= FewestForRibbon ? Style.Estimate : Style.Estimate with { Marker = MarkerType.Circle };

    public static string OutcomeLabel(AnalysisResult result) => result.Study.Response.AxisLabel;

    public static (string, Style)[] UnsupportedKey(IEnumerable<Estimate> rows) =>
        rows.Any(row => row.IsMarked && !double.IsNaN(row.Value))
            ? [("in doubt; the table says why", Style.Unsupported)]
            : [];

    /// <summary>The part of a policy's name that is safe in a file's name.</summary>
    public static string Family(GridDescription grid) =>
        string.Concat(grid.Policy.ToLowerInvariant().TakeWhile(char.IsAsciiLetterLower).Take(20).DefaultIfEmpty('x'));
}
