namespace Spillover.Model.Nuisance;

/// <summary>Each unit's chance of treatment, where the design gives it.</summary>
internal sealed record KnownChances(double[] Values)
{
    /// <summary>Whether the design also says how treatments depend on each other, so that nothing of that is fitted.</summary>
    public bool IsLawKnown { get; init; }

    /// <summary>That law, unless it tossed coins.</summary>
    public DrawnLaw? Drawn { get; init; }

    /// <summary>The way to draw from that law.</summary>
    public ILottery? Lottery { get; init; }

    /// <summary>Where small blocks with fixed numbers span clusters, each cluster's set of those whose treatments are so tied.</summary>
    public int[]? Tied { get; init; }
}
