namespace Spillover;

/// <summary>What one row rests on. An effect has the figures of whichever of its means has the fewest effective clusters.</summary>
public sealed record RowSupport
{
    internal RowSupport() { }

    /// <summary>The share of a cluster that its policy value treats; NaN if it has none.</summary>
    public double ShareTreated { get; internal init; } = double.NaN;

    /// <summary>The number of equally weighted clusters that would be as informative.</summary>
    public double EffectiveClusters { get; internal init; } = double.NaN;

    /// <summary>It should be near 1; NaN for a slope, which is no weighted mean.</summary>
    public double MeanWeight { get; internal init; } = double.NaN;

    /// <summary>The heaviest cluster's share of the total weight; NaN for a slope.</summary>
    public double LargestShare { get; internal init; } = double.NaN;
}
