namespace Spillover.Designs.Trials;

/// <summary>A trial's arms and its balance, as tables.</summary>
internal static class TrialTables
{
    public static TextTable Arms(TrialSummary trial)
    {
        int columns = trial.Arms.Any(arm => !double.IsNaN(arm.TakeUpIfAssigned)) ? 7 : 5;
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
        return new TextTable(
            "The arms",
            headings[..columns],
            [
                .. trial.Arms.Select(arm =>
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
                ),
            ]
        );
    }

    public static IEnumerable<Passage> Balance(TrialSummary trial)
    {
        if (trial.Balance.Count == 0)
        {
            return
            [
                new Prose("Without covariates, balance cannot be checked beyond the numbers treated in each cluster."),
            ];
        }

        string Verdict(bool within) =>
            TrialWarnings.Worst(trial, within) is { } worst
                ? $"fails, most for {worst.Covariate}; see the warning"
                : "is as randomisation would leave it";
        string[] covariates = [.. trial.Balance.Select(check => check.Covariate).Distinct()];
        return
        [
            new Prose(
                $"Balance between arms {Verdict(false)}. Balance between the treated and the untreated {Verdict(true)}."
            ),
            new BalanceDrawing(trial),
            new TextTable(
                "Balance",
                ["Covariate", "Arm", "Comparison", "Difference, in SDs", "p"],
                [
                    .. trial.Balance.Select(check =>
                        new[]
                        {
                            $"{Array.IndexOf(covariates, check.Covariate) + 1}. {check.Covariate}",
                            check.Arm,
                            check.Within ? "treated less untreated" : "less the reference",
                            new Digits(3).Of(check.Difference),
                            Digits.PValue(check.PValue),
                        }
                    ),
                ],
                TextColumns: 3
            ),
        ];
    }
}
