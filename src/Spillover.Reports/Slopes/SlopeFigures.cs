using OxyPlot;
using Spillover.Reports.Figures;

namespace Spillover.Reports.Slopes;

/// <summary>The figures of a regression.</summary>
internal static class SlopeFigures
{
    public static IEnumerable<Figure> Profiles(AnalysisResult result, SlopeProfile[] profiles)
    {
        if (profiles is [])
            yield break;
        Style bins = Style.Series(0) with { Line = LineStyle.None };
        Panel[] panels = Array.ConvertAll(profiles, profile =>
            new Panel(
                new Facet(null, null, profile.Ring) { Term = profile.Term }.Breakdown is [_, ..] breakdown
                    ? breakdown
                    : "The outcome by exposure",
                "exposure, adjusted",
                PolicyFigure.OutcomeLabel(result)
            )
                .Line(profile.Exposures.Zip(profile.Fitted), Style.Estimate)
                .Line(profile.Exposures.Zip(profile.Outcomes), bins)
        );
        yield return new Figure(
            "slopes",
            "The outcome against the exposure in bins of equal size, both adjusted for own treatment and the covariates. A slope assumes that the points follow the line; rows for a policy do not.",
            panels,
            [("mean in a bin", bins), ("the slope", Style.Estimate)]
        );
    }

    public static Figure Redraws(RedrawnTest[] tests)
    {
        Style observed = Style.Series(1) with { Marker = MarkerType.None };
        Panel[] panels =
        [
            .. tests
                .Where(test => test.PValue is not null)
                .Select(test =>
                    new Panel($"If there were {test.Null.Replace('_', ' ')}", "studentised statistic", "redraws")
                        .Bars(
                            test.Redraws.Select(
                                (count, bin) =>
                                    (bin * RedrawnTest.BinWidth, (bin + 1) * RedrawnTest.BinWidth, (double)count)
                            ),
                            Style.Interval
                        )
                        .Line([(test.Statistic, 0), (test.Statistic, test.Redraws.Max())], observed)
                ),
        ];
        return new Figure(
            "redraws",
            "Each test's statistic in the redraws, and as it was observed.",
            panels,
            [("redraws", Style.Interval), ("observed", observed)]
        );
    }
}
