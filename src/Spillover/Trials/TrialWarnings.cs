using Spillover.Options;
using Spillover.Results;

namespace Spillover.Trials;

/// <summary>Reasons to doubt a trial's results.</summary>
internal static class TrialWarnings
{
    public const string SmallArmCode = "small-arm";

    // For all of a kind's checks together.
    private const double BalanceLevel = 0.005;
    private const double LeastInstrumentF = 10;

    public static IEnumerable<Concern?> Concerns(
        RunHeader header,
        TrialSummary trial,
        Func<RowPlace, Moments[]> moments
    ) =>
        [
            Concern.Of(UnbalancedArms(trial), row => row.Estimand is not (Estimand.Direct or Estimand.ComplierDirect)),
            Concern.Of(LooksChosen(trial, header.Settings), row =>
                row.Estimand
                    is not (
                        Estimand.Mean
                        or Estimand.Overall
                        or Estimand.MeanIneligible
                        or Estimand.SpilloverIneligible
                    )
            ),
            WeakInstrument(header, trial, moments),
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
            let isEmpty = lack.Count > arm.Clusters - 2
            where lack.Count > 0 && (isEmpty || trial.Assignment == Assignment.Fixed)
            select isEmpty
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

    public static Notice? SmallArms(EstimatedRows rows) =>
        rows.MeansWith(SmallArmCode) is [var first, ..]
            ? new Notice(
                SmallArmCode,
                $"Fewer than five clusters carry {rows.Name(first.Row)} or its variance, or a large block has none "
                    + "of them, so its interval cannot be trusted. Such rows are marked, or empty; "
                    + "merge arms, blocks or groups with --define."
            )
            : null;

    private static Notice? UnbalancedArms(TrialSummary trial) =>
        Worst(trial, within: false) is not { } between
            ? null
            : new Notice(
                "unbalanced-arms",
                $"The arm {between.Arm.Quoted()} differs from the reference in "
                    + $"{Describe(between)}, more than randomisation explains. "
                    + "Comparisons between arms then rest on the covariates, though direct effects do not. If "
                    + "arms were drawn within blocks, name them with --strata."
            );

    private static Notice? LooksChosen(TrialSummary trial, RunSettings settings)
    {
        bool isSuspect = trial.IsOverdispersed && settings.Text(TrialSettings.Assignment) == "auto";
        BalanceCheck? within = Worst(trial, within: true);
        if (within is null && !isSuspect)
            return null;

        string sign = within is not null
            ? $"In the arm {within.Arm.Quoted()}, the treated differ from the untreated in {Describe(within)}"
            : $"The clusters' numbers treated vary {trial.CountDispersion.Rounded(2)} times as much as coin flips would";
        return new Notice(
            "unbalanced-treatment",
            $"{sign}, so treatment within clusters looks chosen. Trust the mean and the overall effect. The other "
                + "rows hold only if the covariates explain who was treated. If only some units could be, name them with --eligible."
                + (within is null ? " If it was randomised after all, say how with --assignment." : "")
        );
    }

    private static Concern? WeakInstrument(RunHeader header, TrialSummary trial, Func<RowPlace, Moments[]> moments)
    {
        Moments FirstStage(RowPlace row) =>
            Moments.Pool(moments(row with { Slice = row.Denominator!, Denominator = null, Against = null }));
        static bool IsWeak(Moments first) =>
            first.Estimate == 0 || Math.Pow(first.Estimate / first.StdError, 2) < LeastInstrumentF;

        string[] weak =
        [
            .. from place in header.Layout.Rows(header.Grids)
            where place is { Denominator: not null, Slice.Outcome: 0 }
            let first = FirstStage(place)
            where IsWeak(first)
            select $"by {first.Estimate.Rounded(2)} ± {first.StdError.Rounded(2)} in the arm {trial.Arms[place.Point].Name.Quoted()}"
                + (place.Slice.Group is { } level ? $" for {level.Quoted()}" : ""),
        ];
        if (weak.Length == 0)
            return null;

        var warning = new Notice(
            "weak-instrument",
            $"Assignment hardly changes {header.Settings.Text(TrialSettings.Received)?.Quoted()}: {weak.Listed()}. "
                + "The interval of the compliers' effect cannot be trusted there; report the effect of assignment."
        );
        return new Concern(warning, row =>
            row.Denominator is { } receipt
            && row.Slices.Any(slice =>
                IsWeak(
                    FirstStage(
                        row with
                        {
                            Denominator = header.Layout.SliceAt(receipt.Outcome, slice.Domain, header.PolicyValues),
                        }
                    )
                )
            )
        );
    }
}
