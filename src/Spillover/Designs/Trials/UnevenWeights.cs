namespace Spillover.Designs.Trials;

/// <summary>
/// Intervals allow for unequal weights, but cannot where two or three of an arm's many clusters carry it.
/// </summary>
internal static class UnevenWeights
{
    // Threshold: An arm whose weights leave under this share of its clusters is `uneven-weights`, since the few that
    // are left stand for the rest.
    private const double LeastEffectiveShare = 0.5;

    // Threshold: So many effective clusters escape it, since the degrees of freedom then allow for them.
    private const double EnoughEffective = 4;

    public static Check Check { get; } = TrialWarnings.Of("uneven-weights", Find);

    private static Finding? Find(TrialSummary trial, RunFacts facts)
    {
        if (facts.Run.Variance is not RandomisedBlocks { Cells: var frame, Arms: var arms })
            return null;
        ILookup<int, double> weights = frame
            .Totals[0]
            .ToArray()
            .Index()
            .Where(cluster => cluster.Item > 0)
            .ToLookup(cluster => frame.Strata[cluster.Index] % arms, cluster => cluster.Item);
        double Effective(int arm) => Math.Pow(weights[arm].Sum(), 2) / weights[arm].Sum(weight => weight * weight);
        int[] uneven =
        [
            .. Enumerable
                .Range(0, arms)
                .Where(arm => Effective(arm) < Math.Min(EnoughEffective, LeastEffectiveShare * weights[arm].Count())),
        ];
        if (uneven is not [var first, ..])
            return null;

        return Finding.Of(
            $"The {weights[first].Count().Counted("cluster")} of the arm {trial.Arms[first].Name.Quoted()} weigh so unequally that they "
                + $"count as {Effective(first).Rounded(2)}, and its intervals may be too narrow. "
                + "Trim the weights with --define; if they come from the clusters' sizes, use --average clusters.",
            row => row.Points.Any(uneven.Contains)
        );
    }
}
