namespace Spillover.Outcomes.Survival;

/// <summary>What there is to say of estimates along the horizons.</summary>
internal static class SurvivalWarnings
{
    /// <summary>Each horizon is estimated on its own, so noise can make a risk fall.</summary>
    public static Notice? Falling(RunHeader header, EstimatedRows rows)
    {
        var falls = (
            from curve in rows
                .Estimates.Where(row => row is { Horizon: not null, Supported: true, Estimand.IsEffect: false })
                .GroupBy(row => (row.Policy, row.Parameter, row.Estimand, row.Group, row.Ring))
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
                    + $"{falls.Length.Counted("place")}, most for {rows.Name(largest.Row)}, "
                    + $"by {largest.Fall.Rounded(2)} ({(largest.Fall / largest.Row.StdError).Rounded(2)} "
                    + "standard errors). The estimates are left as they are."
            );
    }
}
