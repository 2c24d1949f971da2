using Spillover.Averages;
using Spillover.Results;

namespace Spillover.Trials;

/// <summary>
/// An arm's mean is drawn towards its heaviest clusters, which hides their deviations from it. Where they are few, the
/// standard error is too small.
/// </summary>
internal static class UnevenWeights
{
    private const double LeastEffectiveShare = 0.5;
    private const double EnoughEffective = 30;

    public static Concern? Of(SamplingFrame? frame, TrialSummary trial)
    {
        if (frame is not { CellsInBlock: > 0 })
            return null;
        ILookup<int, double> weights = frame
            .Totals[0]
            .Index()
            .Where(cluster => cluster.Item > 0)
            .ToLookup(cluster => frame.Strata[cluster.Index] % frame.CellsInBlock, cluster => cluster.Item);
        double Effective(int arm) => Math.Pow(weights[arm].Sum(), 2) / weights[arm].Sum(weight => weight * weight);
        int[] uneven =
        [
            .. Enumerable
                .Range(0, frame.CellsInBlock)
                .Where(arm => Effective(arm) < Math.Min(EnoughEffective, LeastEffectiveShare * weights[arm].Count())),
        ];
        if (uneven is not [var first, ..])
            return null;

        var warning = new Notice(
            "uneven-weights",
            $"The {weights[first].Count().Counted("cluster")} of the arm {trial.Arms[first].Name.Quoted()} weigh so unequally that they "
                + $"count as {Effective(first).Rounded(2)}, and its intervals may be too narrow. "
                + "Trim the weights with --define; if they come from the clusters' sizes, use --average clusters."
        );
        return new Concern(warning, row => uneven.Contains(row.Point) || uneven.Contains(row.Other));
    }
}
