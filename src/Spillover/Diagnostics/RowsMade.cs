using Spillover.Inference;
using Spillover.Results;

namespace Spillover.Diagnostics;

/// <summary>A run's estimates with their places, for the checks that look at them.</summary>
internal sealed record RowsMade(RowEstimator Estimator, RowPlace[] Places, Estimate[] Estimates)
{
    public IEnumerable<(RowPlace Place, Estimate Row)> All => Places.Zip(Estimates);

    public IEnumerable<(RowPlace Place, Estimate Row)> Differences =>
        All.Where(made => made.Row.Scale == EffectScale.Difference);

    public static string Where(Estimate row) =>
        $"{row.Name} for {row.Policy} at {row.Parameter.Rounded()}"
        + (row.Group is { } group ? $" in the group {group.Quoted()}" : "")
        + (row.Horizon is { } horizon ? $" by time {horizon.Rounded(6)}" : "");
}
