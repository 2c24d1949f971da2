namespace Spillover.Designs.Trials;

/// <summary>Reasons to doubt a trial's results.</summary>
internal static class TrialWarnings
{
    // Threshold: A trial is unbalanced below this p-value, for all of a kind's checks together. In a real lottery every
    // rejection is false.
    private const double BalanceLevel = 0.005;

    // Threshold: A smaller z² for receipt is `weak-instrument`, by the usual rule for a first stage.
    private const double LeastInstrumentF = 10;

    public static Check SmallArm { get; } = Check.OfEvidence("small-arm", ExplainSmall);

    public static Check UnlikeClusters { get; } = Check.OfEvidence("unlike-clusters", ExplainUnlike);

    public static Check UnbalancedArms { get; } =
        Of("unbalanced-arms", (trial, _) =>
            Finding.Of(ExplainArms(trial), row => row.Estimand is not (Estimand.Direct or Estimand.ComplierDirect))
        );

    public static Check UnbalancedTreatment { get; } =
        Of("unbalanced-treatment", (trial, facts) =>
            Finding.Of(LooksChosen(trial, facts.Settings), row =>
                row.Series[0].Estimand is not (Estimand.Mean or Estimand.MeanIneligible)
            )
        );

    public static Check WeakInstrument { get; } = Of("weak-instrument", FindWeak);

    /// <summary>A check that only a trial can fail.</summary>
    public static Check Of(string code, Func<TrialSummary, RunFacts, Finding?> find) =>
        new(code, facts => facts.Study.Summary<TrialSummary>() is { } trial ? find(trial, facts) : null);

    /// <summary>The check that fails by most, if any does.</summary>
    public static BalanceCheck? Worst(TrialSummary trial, bool within)
    {
        BalanceCheck[] checks = [.. trial.Balance.Where(check => check.Within == within)];
        return checks.Where(check => check.PValue * checks.Length < BalanceLevel).MinBy(check => check.PValue);
    }

    public static Notice? LeftOut(TrialSummary trial)
    {
        string[] sentences =
        [
            .. from arm in trial.Arms
            from lack in new[]
            {
                (Count: arm.ClustersWithoutTreated, Kind: "treated"),
                (Count: arm.ClustersWithoutUntreated, Kind: "untreated"),
            }
            let isEmpty = lack.Count > arm.Clusters - 2
            where lack.Count > 0 && (isEmpty || trial.Assignment == Assignment.Fixed)
            select isEmpty
                ? $"the arm {arm.Name.Quoted()} has no mean if {lack.Kind}, and the rows that need it are empty"
                : $"in the arm {arm.Name.Quoted()}, the mean if {lack.Kind} lacks {lack.Count.Counted("cluster")}, for which any others of the same size stand in",
        ];
        return sentences.Length == 0
            ? null
            : new Notice(
                "clusters-left-out",
                $"Some clusters have nobody treated, or nobody untreated: {string.Join("; ", sentences)}."
            );
    }

    private static string Describe(BalanceCheck check) =>
        $"{check.Covariate.Quoted()} by {check.Difference.Rounded(2)} "
        + $"standard deviations (p {check.PValue.AsPValue()})";

    private static string? ExplainSmall(EstimatedRows rows) =>
        rows.MeansWith(SmallArm.Code) is [var first, ..]
            ? $"Too few clusters carry {rows.Name(first.Row)} or its variance, or a large block has none "
                + "of them, so its interval cannot be trusted. Such rows are marked, or empty; "
                + "merge arms, blocks or groups with --define."
            : null;

    private static string? ExplainUnlike(EstimatedRows rows) =>
        rows.MeansWith(UnlikeClusters.Code) is [var first, ..]
            ? $"The clusters of some size never have a unit for {rows.Name(first.Row)}, as when a lone eligible unit is always treated. "
                + $"That mean is then over other clusters than those it is compared with. {rows.Marked(UnlikeClusters.Code)} Leave the smallest clusters out with --where."
            : null;

    private static string? ExplainArms(TrialSummary trial) =>
        Worst(trial, within: false) is not { } between
            ? null
            : $"The arm {between.Arm.Quoted()} differs from the reference in "
                + $"{Describe(between)}, more than randomisation explains. "
                + "Comparisons between arms then rest on the covariates, though direct effects do not. If "
                + "arms were drawn within blocks, name them with --strata.";

    private static string? LooksChosen(TrialSummary trial, RunSettings settings)
    {
        bool isSuspect = trial.IsOverdispersed && settings.Text(TrialSettings.Assignment) == "auto";
        BalanceCheck? within = Worst(trial, within: true);
        if (within is null && !isSuspect)
            return null;

        string sign = within is not null
            ? $"In the arm {within.Arm.Quoted()}, the treated differ from the untreated in {Describe(within)}"
            : $"The clusters' numbers treated vary {trial.CountDispersion.Rounded(2)} times as much as coin flips would";
        return $"{sign}, so treatment within clusters looks chosen. Trust the mean and the overall effect. The other "
            + "rows hold only if the covariates explain who was treated. If only some units could be, name them with --eligible."
            + (within is null ? " If it was randomised after all, say how with --assignment." : "");
    }

    private static Finding? FindWeak(TrialSummary trial, RunFacts facts)
    {
        Moments FirstStage(RowDefinition row) => facts.Pooled(row with { Series = row.Divisor, Divisor = [] });
        static bool IsWeak(Moments first) =>
            first.Estimate == 0 || Math.Pow(first.Estimate / first.StdError, 2) < LeastInstrumentF;

        string[] weak =
        [
            .. from row in facts.Rows
            where row.Divisor is not [] && row.Facet.Horizon == facts.Rows[0].Facet.Horizon
            let first = FirstStage(row)
            where IsWeak(first)
            select $"by {first.Estimate.Rounded(2)} ± {first.StdError.Rounded(2)} in the arm {trial.Arms[row.Points.First()].Name.Quoted()}"
                + (row.Facet.Group is { } level ? $" for {level.Quoted()}" : ""),
        ];
        if (weak.Length == 0)
            return null;
        return Finding.Of(
            $"Assignment hardly changes {facts.Settings.Text(TrialSettings.Received)?.Quoted()}: {weak.Listed()}. "
                + "The interval of the compliers' effect cannot be trusted there; report the effect of assignment.",
            row => row.Divisor is not [] && row.Sides.Select(FirstStage).Any(IsWeak)
        );
    }
}
