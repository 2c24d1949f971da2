using OxyPlot;
using Spillover.Reports.Figures;

namespace Spillover.Reports.Trials;

/// <summary>The covariates' differences between a trial's arms, and within them.</summary>
internal static class BalanceFigure
{
    public static Figure Of(TrialSummary trial)
    {
        string[] covariates = [.. trial.Balance.Select(check => check.Covariate).Distinct()];
        Style StyleOf(string arm) =>
            Style.Series(trial.Arms.TakeWhile(own => own.Name != arm).Count()) with
            {
                Line = LineStyle.None,
            };
        Panel[] panels =
        [
            .. trial
                .Balance.GroupBy(check => check.Within)
                .OrderBy(kind => kind.Key)
                .Select(kind =>
                    kind.GroupBy(check => check.Arm)
                        .Aggregate(
                            new Panel(
                                kind.Key ? "Treated less untreated" : "Arm less reference",
                                "covariate, as numbered in the table",
                                "standard deviations"
                            )
                            {
                                Counts = true,
                            }.Guide(0),
                            (panel, arm) =>
                                panel.Line(
                                    arm.Select(check =>
                                        (Array.IndexOf(covariates, check.Covariate) + 1.0, check.Difference)
                                    ),
                                    StyleOf(arm.Key)
                                )
                        )
                ),
        ];
        return new Figure(
            "balance",
            "Differences in the covariates, which randomisation keeps near zero.",
            panels,
            trial.Arms.Select(arm => ($"arm {arm.Name}", StyleOf(arm.Name)))
        );
    }
}
