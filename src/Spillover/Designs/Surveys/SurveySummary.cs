namespace Spillover;

/// <summary>A sampling design.</summary>
public sealed record SurveySummary
{
    internal SurveySummary() { }

    /// <summary>The number of units that can be treated; null if all can.</summary>
    public int? Eligible { get; internal init; }

    /// <summary>The number of units whose outcomes count; null if all do.</summary>
    public int? Measured { get; internal init; }

    /// <summary>The number of units that are neither eligible nor measured, and are only neighbours.</summary>
    public int Neither { get; internal init; }

    /// <summary>The number of primary sampling units.</summary>
    public int Psus { get; internal init; }

    /// <summary>The number of strata.</summary>
    public int Strata { get; internal init; }

    /// <summary>The variance of the outcome's mean, over that in a simple random sample of as many units.</summary>
    public double DesignEffect { get; internal init; }

    /// <summary>Kish's design effect, from unequal weights alone.</summary>
    public double WeightingEffect { get; internal init; }

    /// <summary>The groups, in the order of the results.</summary>
    public IReadOnlyList<GroupSummary> Groups { get; internal init; } = [];
}
