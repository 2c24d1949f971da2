using Spillover.Results;

namespace Spillover.Survival;

/// <summary>What there is to say of follow-up, and of estimates along the horizons.</summary>
internal static class SurvivalWarnings
{
    private const double LeastUncensored = 0.1;
    private const int FewestEvents = 10;
    private const int FewestAtRisk = 10;

    public static IEnumerable<Notice?> Of(HorizonSummary[] horizons) =>
        [
            Array.Find(horizons, by => by.Uncensored < LeastUncensored || (by.AtRisk < FewestAtRisk && by.Censored > 0))
                is not { } thin
                ? null
                : new Notice(
                    "heavy-censoring",
                    $"By time {thin.Horizon.Rounded(6)}, the chance of remaining uncensored is "
                        + $"{thin.Uncensored.ToDigits(2).Percent()}, with {thin.AtRisk.Counted("unit")} still at risk. "
                        + "From there on a few units stand for many, and the intervals "
                        + "cannot be trusted. Use earlier horizons."
                ),
            Array.FindLast(horizons, by => by.Horizon > 0 && by.Events < FewestEvents) is not { } early
                ? null
                : new Notice(
                    "few-events",
                    $"There are only {early.Events.Counted("event")} by time {early.Horizon.Rounded(6)}, "
                        + "too few to base an interval on. Use later horizons."
                ),
        ];

    /// <summary>Each horizon is estimated on its own, so noise can make a risk fall.</summary>
    public static Notice? Falling(RunHeader header, EstimatedRows rows)
    {
        var falls = (
            from curve in rows
                .Estimates.Where(row => row is { Horizon: not null, Supported: true, Estimand.IsEffect: false })
                .GroupBy(row => (row.Policy, row.Parameter, row.Estimand, row.Group))
            from pair in curve.Zip(curve.Skip(1))
            let fall = pair.First.Value - pair.Second.Value
            where fall > 1e-9 && !header.Settings.IsRestrictedMean
            orderby fall descending
            select (Row: pair.Second, Fall: fall)
        ).ToArray();
        return falls is not [var largest, ..]
            ? null
            : new Notice(
                "risk-falls",
                "A risk cannot fall with time, but by noise its estimate does in "
                    + $"{falls.Length.Counted("place")}, most for {EstimatedRows.Where(largest.Row)}, "
                    + $"by {largest.Fall.Rounded(2)} ({(largest.Fall / largest.Row.StdError).Rounded(2)} "
                    + "standard errors). The estimates are left as they are."
            );
    }
}
