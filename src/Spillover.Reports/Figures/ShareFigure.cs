using OxyPlot;

namespace Spillover.Reports.Figures;

/// <summary>
/// The fitted outcome against the share of neighbours treated, over the shares seen and those asked for.
/// </summary>
internal static class ShareFigure
{
    public static Figure Of(AnalysisResult result, ShareProfile profile)
    {
        const string Axis = "share of neighbours treated";
        const double Step = 1.0 / ShareProfile.Steps;
        Style treated = Style.Series(0) with { Marker = MarkerType.None };
        Style untreated = Style.Series(1) with { Marker = MarkerType.None };
        Style asked = Style.Series(3) with { Line = LineStyle.None, Marker = MarkerType.Triangle };

        // The shares lie along the foot of the panel, below both curves.
        double[] fitted = [.. profile.Treated, .. profile.Untreated];
        double height = 0.4 * (fitted.Max() > fitted.Min() ? fitted.Max() - fitted.Min() : 1);
        double foot = fitted.Min() - 1.15 * height;
        var seen = profile
            .Units.Index()
            .SelectMany(bin =>
                new[] { -0.5, 0.5 }.Select(side =>
                    (Math.Clamp((bin.Index + side) * Step, 0, 1), foot, foot + height * bin.Item / profile.Units.Max())
                )
            );
        var panel = new Panel("Fitted outcome by share treated", Axis, PolicyFigure.OutcomeLabel(result))
            .Ribbon(seen, Style.Interval)
            .Line(profile.Treated.Select((value, step) => (step * Step, value)), treated)
            .Line(profile.Untreated.Select((value, step) => (step * Step, value)), untreated)
            .Line(
                result.Support.Take(result.Run.Header.PolicyValues).Select(point => (point.ShareTreated, foot)),
                asked
            );

        return new Figure(
            "share-profile",
            "The outcome model's fit, averaged over units, before any shape is imposed. The "
                + "shaded area is the distribution of the shares observed, "
                + "on no scale. Where a policy asks for a share outside it, the "
                + "curves and the estimates are extrapolations.",
            [panel],
            [
                ("treated", treated),
                ("untreated", untreated),
                ("shares observed", Style.Interval),
                ("a policy's expected share", asked),
            ]
        );
    }
}
