using OxyPlot;
using Spillover.Diagnostics;
using Spillover.Options;
using Spillover.Reports.Figures;
using Spillover.Results;

namespace Spillover.Reports.Pages;

/// <summary>What the report says of a trial's design.</summary>
internal static class Trial
{
    public static IEnumerable<Section> Sections(AnalysisResult result)
    {
        if (result.Run.Header.Trial is not { } trial)
            yield break;

        var (headings, rows) = Arms(trial);
        List<Block> blocks = [Block.Table("The arms", headings, rows)];
        if (trial.Balance.Length == 0)
            blocks.Add(Block.Paragraph("Without covariates, neither randomisation can be checked."));
        else
            blocks.AddRange(Balance(trial));

        yield return new Section("The trial", blocks);
    }

    public static (string[] Headings, string[][] Rows) Arms(TrialSummary trial)
    {
        int columns = Array.Exists(trial.Arms, arm => !double.IsNaN(arm.TakeUpIfAssigned)) ? 7 : 5;
        static string Percent(double share) => double.IsNaN(share) ? "" : share.Percent();

        string[] headings =
        [
            "Arm",
            "Clusters",
            "Units",
            "Treated",
            "Outcome missing",
            "Take-up if assigned",
            "Take-up if not",
        ];
        return (
            headings[..columns],
            Array.ConvertAll(trial.Arms, arm =>
                new[]
                {
                    arm.Name,
                    arm.Clusters.Grouped(),
                    arm.Units.Grouped(),
                    Percent(arm.ShareTreated),
                    Percent(arm.MissingOutcomes),
                    Percent(arm.TakeUpIfAssigned),
                    Percent(arm.TakeUpIfNot),
                }[..columns]
            )
        );
    }

    public static IEnumerable<string> Assumptions(RunSettings settings)
    {
        yield return $"Clusters were randomised to the arms in {settings.Text(TrialSettings.Arm)}{Blocks(settings)}. The mean and the overall effect need no more.";
        yield return settings.PropensityColumn is { } known
            ? $"Within clusters, treatment was randomised with the chances in {known}."
            : "Within each cluster, every unit had the same chance of treatment. If treatment was chosen, the "
                + "other rows hold only if the covariates explain who was treated.";
        if (settings.Text(TrialSettings.Received) is { } received)
            yield return $"For the compliers' effect: assignment matters only through {received}, and never puts anyone off it.";
    }

    public static string Method(AnalysisResult result) =>
        $"The data come from a two-stage randomised trial{Blocks(result.Settings)}, and were analysed by its "
        + "design (Hudgens and Halloran 2008), with no model of treatment. "
        + (
            result.Learners.Count == 0
                ? ""
                : $"Predictions from {Methods.OutcomeModel(result.Settings)}, cross-fitted over "
                    + $"{result.Settings.Folds} folds of clusters balanced by arm, "
                    + "were used to adjust the arms' "
                    + $"means{(result.Settings.Repeats > 1 ? $", taking the median of {result.Settings.Repeats} splits" : "")}. "
        )
        + (
            result.Layout.HasReceipt
                ? "The compliers' direct effect is that on the outcome over that on "
                    + "receipt (Imai, Jiang and Malani 2021). "
                : ""
        );

    private static string Blocks(RunSettings settings) =>
        settings.Text(SurveySettings.Strata) is { } blocks ? $" within blocks of {blocks}" : "";

    private static IEnumerable<Block> Balance(TrialSummary trial)
    {
        string Verdict(bool within) =>
            TrialWarnings.Worst(trial, within) is { } worst
                ? $"fails, most for {worst.Covariate}; see the warning"
                : "is as randomisation would leave it";
        yield return Block.Paragraph(
            $"Balance between arms {Verdict(false)}. Balance between the treated and the untreated {Verdict(true)}."
        );

        string[] covariates = [.. trial.Balance.Select(check => check.Covariate).Distinct()];
        Style StyleOf(string arm) =>
            Style.Series(Array.FindIndex(trial.Arms, own => own.Name == arm)) with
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
        yield return Block.Of(
            new Figure(
                "balance",
                "Differences in the covariates, which randomisation keeps near zero.",
                panels,
                trial.Arms.Select(arm => ($"arm {arm.Name}", StyleOf(arm.Name)))
            )
        );
        yield return Block.Table(
            "Balance",
            ["Covariate", "Arm", "Comparison", "Difference, in SDs", "p"],
            Array.ConvertAll(trial.Balance, check =>
                new[]
                {
                    $"{Array.IndexOf(covariates, check.Covariate) + 1}. {check.Covariate}",
                    check.Arm,
                    check.Within ? "treated less untreated" : "less the reference",
                    new Digits(3).Of(check.Difference),
                    Digits.PValue(check.PValue),
                }
            ),
            textColumns: 3
        );
    }
}
