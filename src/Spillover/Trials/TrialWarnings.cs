using Spillover.Diagnostics;
using Spillover.Results;

namespace Spillover.Trials;

/// <summary>Reasons to doubt a trial's results.</summary>
internal static class TrialWarnings
{
    // For all of a kind's checks together.
    private const double BalanceLevel = 0.005;
    private const double LeastInstrumentF = 10;

    public static IEnumerable<Notice?> Of(RunHeader header, TrialSummary trial, EstimatedRows rows) =>
        [
            SmallArms(rows),
            Worst(trial, within: false) is not { } between
                ? null
                : new Notice(
                    "unbalanced-arms",
                    $"The arm {between.Arm.Quoted()} differs from the reference in "
                        + $"{Describe(between)}, more than randomisation explains. "
                        + "Comparisons between arms then rest on the covariates, though direct effects do not. If "
                        + "arms were drawn within blocks, name them with --strata."
                ),
            Worst(trial, within: true) is not { } within
                ? null
                : new Notice(
                    "unbalanced-treatment",
                    $"In the arm {within.Arm.Quoted()}, the treated differ from the untreated in "
                        + $"{Describe(within)}, so treatment within clusters looks chosen. "
                        + "Trust the mean and the overall effect. The other rows hold only "
                        + "if the covariates explain who was treated."
                ),
            WeakInstrument(header, trial, rows),
            Warnings.OutOfRange(header, rows),
            Warnings.UnstableSplits(rows.Run.Repeats.Length, rows),
        ];

    /// <summary>The check that fails by most, if any does.</summary>
    public static BalanceCheck? Worst(TrialSummary trial, bool within)
    {
        BalanceCheck[] checks = [.. trial.Balance.Where(check => check.Within == within)];
        return checks.Where(check => check.PValue * checks.Length < BalanceLevel).MinBy(check => check.PValue);
    }

    public static Notice? LeftOut(TrialSummary trial)
    {
        string[] parts =
        [
            .. from arm in trial.Arms
            from lack in new[]
            {
                (Count: arm.ClustersWithoutTreated, Kind: "treated"),
                (Count: arm.ClustersWithoutUntreated, Kind: "untreated"),
            }
            where lack.Count > 0
            select lack.Count > arm.Clusters - 2
                ? $"the arm {arm.Name.Quoted()} has no mean if {lack.Kind}, and the rows that need it are empty"
                : $"in the arm {arm.Name.Quoted()}, the mean if {lack.Kind} leaves out {lack.Count.Counted("cluster")}",
        ];
        return parts.Length == 0
            ? null
            : new Notice(
                "clusters-left-out",
                $"Some clusters have nobody treated, or nobody untreated: {string.Join("; ", parts)}."
            );
    }

    private static string Describe(BalanceCheck check) =>
        $"{check.Covariate.Quoted()} by {check.Difference.Rounded(2)} "
        + $"standard deviations (p {check.PValue.AsPValue()})";

    private static Notice? SmallArms(EstimatedRows rows) =>
        rows
            .Differences.Where(made =>
                !made.Row.Estimand.IsEffect
                && (double.IsFinite(made.Row.Value) || made.Row.Estimand == Estimand.Mean)
                && !rows.Estimator.HasSupport(made.Place)
            )
            .Select(made => made.Row)
            .FirstOrDefault()
            is { } first
            ? new Notice(
                "small-arm",
                $"Fewer than five clusters carry {EstimatedRows.Where(first)}, too few for its interval to be "
                    + "trusted. Such rows are marked, or empty; merge arms or groups with --define."
            )
            : null;

    private static Notice? WeakInstrument(RunHeader header, TrialSummary trial, EstimatedRows rows)
    {
        string[] weak =
        [
            .. from place in rows.Places
            where place is { Denominator: not null, Slice.Outcome: 0 }
            let first = Moments.Pool(
                rows.Estimator.ByRepeat(
                    new RowPlace(
                        place.Denominator!,
                        place.Point,
                        place.Reference,
                        Estimand.Direct,
                        EffectScale.Difference
                    )
                )
            )
            where first.Estimate == 0 || Math.Pow(first.Estimate / first.StdError, 2) < LeastInstrumentF
            select $"by {first.Estimate.Rounded(2)} ± {first.StdError.Rounded(2)} in the arm {trial.Arms[place.Point].Name.Quoted()}{(place.Slice.Group is { } group ? $" for {group.Quoted()}" : "")}",
        ];
        return weak.Length == 0
            ? null
            : new Notice(
                "weak-instrument",
                $"Assignment hardly changes {header.Settings.Text(TrialSettings.Received)?.Quoted()}: {weak.Listed()}. "
                    + "The interval of complier_direct cannot be trusted there; "
                    + "report direct, the effect of assignment."
            );
    }
}
