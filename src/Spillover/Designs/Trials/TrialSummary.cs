namespace Spillover;

/// <summary>A trial's arms, and the checks of its two randomisations.</summary>
public sealed record TrialSummary
{
    internal TrialSummary() { }

    /// <summary>The number of blocks, which is 1 if none were named.</summary>
    public int Blocks { get; internal init; }

    /// <summary>How units were taken to be assigned, which is never <see cref="Assignment.Auto"/>.</summary>
    public Assignment Assignment { get; internal init; }

    /// <summary>
    /// The variance of the clusters' numbers treated, over that of coin flips; NaN where no arm treats only some.
    /// </summary>
    public double CountDispersion { get; internal init; }

    /// <summary>Whether those numbers vary far more than any randomisation would make them.</summary>
    public bool IsOverdispersed { get; internal init; }

    /// <summary>The arms, in the order of the results.</summary>
    public IReadOnlyList<ArmSummary> Arms { get; internal init; } = [];

    /// <summary>Each covariate's balance.</summary>
    public IReadOnlyList<BalanceCheck> Balance { get; internal init; } = [];
}

/// <summary>One arm of a trial. Shares are of its units.</summary>
public sealed record ArmSummary
{
    internal ArmSummary() { }

    /// <summary>Its parameter in the results.</summary>
    public double Arm { get; internal init; }

    /// <summary>Its label in the data.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>The number of its clusters.</summary>
    public int Clusters { get; internal init; }

    /// <summary>The number of its units.</summary>
    public int Units { get; internal init; }

    /// <summary>The share assigned to treatment.</summary>
    public double ShareTreated { get; internal init; }

    /// <summary>The clusters in which nobody is treated.</summary>
    public int ClustersWithoutTreated { get; internal init; }

    /// <summary>The clusters in which everybody is.</summary>
    public int ClustersWithoutUntreated { get; internal init; }

    /// <summary>The share whose outcome is missing.</summary>
    public double MissingOutcomes { get; internal init; }

    /// <summary>The share of the assigned who took the treatment; NaN if that is not known.</summary>
    public double TakeUpIfAssigned { get; internal init; }

    /// <summary>The same of those who were not assigned.</summary>
    public double TakeUpIfNot { get; internal init; }
}

/// <summary>A comparison that randomisation should keep near zero.</summary>
public sealed record BalanceCheck
{
    internal BalanceCheck() { }

    /// <summary>The covariate that is compared.</summary>
    public string Covariate { get; internal init; } = "";

    /// <summary>The arm's name.</summary>
    public string Arm { get; internal init; } = "";

    /// <summary>True for its treated less its untreated; false for the arm less the reference.</summary>
    public bool Within { get; internal init; }

    /// <summary>The difference, in standard deviations.</summary>
    public double Difference { get; internal init; }

    /// <summary>Two-sided, and not adjusted for the number of checks.</summary>
    public double PValue { get; internal init; }
}
