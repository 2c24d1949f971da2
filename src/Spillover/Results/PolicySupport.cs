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

    /// <summary>The outer radius of the one ring of neighbours that it concerns; null for all neighbours.</summary>
    public double? Ring { get; internal init; }

    /// <summary>In a panel, the periods since treatment or exposure, which are negative for a placebo; null for all periods.</summary>
    public int? Since { get; internal init; }

    internal Facet Facet => new(Group, Horizon, Ring, Since);

    /// <summary>The expected share of a cluster that is treated under it, averaged over clusters.</summary>
    public double ShareTreated { get; }

    /// <summary>(Σ|w|)² ÷ Σw²: the number of equally weighted clusters that would be as informative.</summary>
    public double EffectiveClusters { get; }

    /// <summary>It should be near 1. Near 0, the outcome model alone is speaking.</summary>
    public double MeanWeight { get; }

    /// <summary>The heaviest cluster's share of the total weight.</summary>
    public double LargestShare { get; }

    /// <summary>
    /// Whether the overall, treated and untreated means all have enough evidence, where they are defined.
    /// </summary>
    public bool Supported { get; internal init; }

    /// <summary>For each of the three means and any of the ineligible, judged.</summary>
    internal IReadOnlyList<MeanEvidence> Evidence { get; init; } = [];

    internal double MeanError { get; init; }

    internal WeightSummary Treated { get; }

    internal WeightSummary Untreated { get; }

    /// <summary>For a bound on the share treated, the clusters that fall short of it.</summary>
    internal int? ClustersBelow { get; }

    /// <summary>From the evidence of the overall, treated and untreated means, and of any that follows them.</summary>
    internal static PolicySupport Of(GridPoint value, Facet facet, SeriesEvidence[] means)
    {
        var (_, overall, uptake) = means[0];
        int? below = value.Grid.Traits.Axis == PolicyAxis.Steps ? uptake?.ExcludedClusters : null;
        return new PolicySupport(
            value.Grid.Policy,
            value.Parameter,
            uptake?.ShareTreated ?? double.NaN,
            overall.EffectiveClusters,
            overall.MeanWeight,
            overall.LargestShare,
            means[1].Weights,
            means[2].Weights,
            below
        )
        {
            MeanError = overall.MeanError,
            Group = facet.Group,
            Horizon = facet.Horizon,
            Ring = facet.Ring,
            Since = facet.Since,
            Evidence = Array.ConvertAll(means, mean => mean.Evidence),
            Supported = Array.TrueForAll(means, mean => mean.Evidence.Doubts.Count == 0),
        };
    }
}
