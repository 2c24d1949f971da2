namespace Spillover.Results;

/// <summary>What the checks of a run can ask of any row, whether or not the run reports it.</summary>
internal interface IRowEstimator
{
    Moments[] ByRepeat(RowPlace place);

    /// <summary>Whether the weights speak to every mean that the row is made of.</summary>
    bool HasSupport(RowPlace place);
}

/// <summary>A run's estimates with their places, for the checks that look at them.</summary>
internal sealed record EstimatedRows(
    FittedRun Run,
    RunDiagnostics Diagnostics,
    IRowEstimator Estimator,
    RowPlace[] Places,
    Estimate[] Estimates
)
{
    public IEnumerable<(RowPlace Place, Estimate Row)> All => Places.Zip(Estimates);

    public IEnumerable<(RowPlace Place, Estimate Row)> Differences =>
        All.Where(made => made.Row.Scale == EffectScale.Difference);

    public static string Where(Estimate row) =>
        $"{row.Name} for {row.Policy} at {row.Parameter.Rounded()}"
        + (row.Group is { } group ? $" in the group {group.Quoted()}" : "")
        + (row.Horizon is { } horizon ? $" by time {horizon.Rounded(6)}" : "");
}
