using Spillover.Results;

namespace Spillover.Diagnostics;

/// <summary>
/// How much of the data speaks to one policy value, judged by the clusters' weights Q/H. Figures are medians over
/// repeats.
/// </summary>
public sealed record PolicySupport
{
    internal PolicySupport(
        string policy,
        double parameter,
        double shareTreated,
        double effectiveClusters,
        double meanWeight,
        double largestShare,
        WeightSummary treated,
        WeightSummary untreated,
        int? clustersBelow
    )
    {
        Policy = policy;
        Parameter = parameter;
        ShareTreated = shareTreated;
        ClustersBelow = clustersBelow;
        EffectiveClusters = effectiveClusters;
        MeanWeight = meanWeight;
        LargestShare = largestShare;
        Treated = treated;
        Untreated = untreated;
    }

    /// <summary>The policy's name.</summary>
    public string Policy { get; }

    /// <summary>The policy's value.</summary>
    public double Parameter { get; }

    /// <summary>The group that is judged; null for all units.</summary>
    public string? Group { get; internal init; }

    /// <summary>The horizon, if the outcome is a time to an event.</summary>
    public double? Horizon { get; internal init; }

    /// <summary>The expected share of a cluster that is treated under it, averaged over clusters.</summary>
    public double ShareTreated { get; }

    /// <summary>(Σ|w|)² ÷ Σw²: the number of equally weighted clusters that would be as informative.</summary>
    public double EffectiveClusters { get; }

    /// <summary>It should be near 1. Near 0, the outcome model alone is speaking.</summary>
    public double MeanWeight { get; }

    /// <summary>The heaviest cluster's share of the total weight.</summary>
    public double LargestShare { get; }

    /// <summary>
    /// Whether the overall, treated and untreated means all have enough support; in a trial, the overall mean.
    /// </summary>
    public bool Supported => Weights(0).Supported && (Treated.ByDesign || (Treated.Supported && Untreated.Supported));

    internal double MeanError { get; init; }

    internal WeightSummary Treated { get; }

    internal WeightSummary Untreated { get; }

    /// <summary>For a bound on the share treated, the clusters that fall short of it.</summary>
    internal int? ClustersBelow { get; }

    /// <summary>The difference between two bounds is estimated from the clusters that lie between them.</summary>
    internal bool IsTooCloseTo(PolicySupport other) =>
        ShareTreated != other.ShareTreated
        && ClustersBelow - other.ClustersBelow
            is > -WeightSummary.FewestBetweenBounds
                and < WeightSummary.FewestBetweenBounds;

    internal WeightSummary Weights(int mean) =>
        mean == 0
            ? new(EffectiveClusters, MeanWeight, LargestShare) { MeanError = MeanError, ByDesign = Treated.ByDesign }
        : mean == 1 ? Treated
        : Untreated;
}
