using OxyPlot;
using Spillover.Reports.Figures;

namespace Spillover.Reports.Pages;

/// <summary>The section on what a hidden confounder could do.</summary>
internal static class Confounding
{
    private const int Steps = 60;

    public static IEnumerable<Section> Sections(AnalysisResult result)
    {
        // Each policy's direct effect at its reference, and its overall effect at its ends.
        var headlines = result
            .Run.Header.Grids.SelectMany(grid =>
                new[]
                {
                    (grid.Reference, Estimand.Direct),
                    (grid.Values[0], Estimand.Overall),
                    (grid.Values[^1], Estimand.Overall),
                }
                    .Distinct()
                    .Where(wanted => result.TryFind(grid.Policy, wanted.Item1, wanted.Item2) is not null)
                    .Select(wanted => (Grid: grid, Row: result.Find(grid.Policy, wanted.Item1, wanted.Item2)))
            )
            .Where(headline => headline.Row is { Supported: true, Robustness.Value: > 0 })
            .ToArray();
        if (headlines.Length == 0)
            yield break;

        yield return new Section(
            "Hidden confounding",
            [
                Block.Paragraph(
                    "A confounder that was not measured can be described by two shares: of the outcome's "
                        + "unexplained variance, and of the weights' variance. "
                        + "The robustness value is the size that both must reach to explain an effect "
                        + "away, if the confounder works in the worst way. "
                        + "A policy built from the propensities is held as it was fitted."
                ),
                Block.List(headlines.Select(headline => Sentence(result, headline.Grid, headline.Row))),
                Block.Of(Contours(headlines[..Math.Min(8, headlines.Length)])),
                Table(result).Folded(),
            ]
        );
    }

    public static string Benchmark(AnalysisResult result, Robustness robustness) =>
        robustness
            is { BenchmarkShift: { } shift, BenchmarkOutcomeShare: { } outcome, BenchmarkWeightShare: { } weights }
            ? "By comparison, the benchmark "
                + $"({result.Settings.Benchmark.Listed()}) "
                + $"explains {Share(outcome)} of the residual variance "
                + $"and {Share(weights)} of the weights', and leaving it out moves the estimate by {shift.Rounded(2)}."
            : "";

    private static string Share(double? fraction) =>
        fraction is { } known && double.IsFinite(known) ? Digits.Share(known) + "%" : "";

    private static string Sentence(AnalysisResult result, GridDescription grid, Estimate row)
    {
        Robustness robustness = row.Robustness!;
        string interval =
            robustness.IntervalValue > 0
                ? $"{Share(robustness.IntervalValue)} would bring its interval to zero"
                : "its interval includes zero already";
        return $"{row.Estimand.Title()} under {grid.Policy} at {grid.Label(row.Parameter)}: a confounder would have to explain {Share(robustness.Value)} of both "
            + $"to bring the estimate to zero, and {interval}. {Benchmark(result, robustness)}".TrimEnd();
    }

    private static TableBlock Table(AnalysisResult result) =>
        Block.Table(
            "Robustness values of all effects",
            ["Policy", "Value", "Effect", "Estimate", "Interval", "Benchmark: outcome", "Benchmark: weights"],
            [
                .. from grid in result.Run.Header.Grids
                from row in result.Estimates
                where
                    row.Policy == grid.Policy
                    && row is { Supported: true, Scale: EffectScale.Difference, Robustness: not null }
                    && row.Reference != row.Parameter
                select new[]
                {
                    row.Policy,
                    grid.Label(row.Parameter),
                    row.Estimand.Title(),
                    Share(row.Robustness?.Value),
                    Share(row.Robustness?.IntervalValue),
                    Share(row.Robustness?.BenchmarkOutcomeShare),
                    Share(row.Robustness?.BenchmarkWeightShare),
                },
            ],
            textColumns: 3
        );

    private static Figure Contours((GridDescription Grid, Estimate Row)[] headlines)
    {
        Style toZero = Style.Series(0) with { Marker = MarkerType.None };
        Style interval = Style.Series(1) with { Marker = MarkerType.None };
        Style value = Style.Series(0) with { Line = LineStyle.None };
        Style benchmark = Style.Series(3) with { Line = LineStyle.None };
        Panel[] panels = Array.ConvertAll(headlines, headline =>
        {
            Robustness robustness = headline.Row.Robustness!;
            double reach = Math.Min(
                0.99,
                Math.Max(
                    3 * robustness.Value,
                    1.2 * Math.Max(robustness.BenchmarkOutcomeShare ?? 0, robustness.BenchmarkWeightShare ?? 0)
                )
            );
            return new Panel(
                $"{headline.Row.Estimand.Title()}, {PolicyFigure.Family(headline.Grid)} "
                    + $"{headline.Grid.Label(headline.Row.Parameter)}",
                "share of the weights' variance",
                "share of the residual variance"
            )
                .Line([(0, 0), (reach, reach)], new Style(OxyColors.Transparent))
                .Line(Contour(robustness.Value, 0.5, reach), Style.Guide)
                .Line(Contour(robustness.Value, 1, reach), toZero)
                .Line(Contour(robustness.IntervalValue, 1, reach), interval)
                .Line([(robustness.Value, robustness.Value)], value)
                .Line(
                    [(robustness.BenchmarkWeightShare ?? double.NaN, robustness.BenchmarkOutcomeShare ?? double.NaN)],
                    benchmark
                );
        });
        return new Figure(
            "sensitivity",
            "Contours of the bound on the bias. A confounder below and to the "
                + "left of a curve cannot do what its key says.",
            panels,
            [
                ("halves the estimate", Style.Guide),
                ("brings it to zero", toZero),
                ("brings its interval to zero", interval),
                ("robustness value", value),
                .. headlines[0].Row.Robustness?.BenchmarkShift is null ? [] : new[] { ("benchmark", benchmark) },
            ]
        );
    }

    /// <summary>Where the bound is this multiple of its size at equal shares.</summary>
    private static IEnumerable<(double, double)> Contour(double robustnessValue, double multiple, double reach)
    {
        double level = multiple * multiple * robustnessValue * robustnessValue / (1 - robustnessValue);
        double first = level / (reach + level);
        return level > 0
            ? Enumerable
                .Range(0, Steps + 1)
                .Select(step => first * Math.Pow(reach / first, (double)step / Steps))
                .Select(share => (share, level * (1 - share) / share))
            : [];
    }
}
