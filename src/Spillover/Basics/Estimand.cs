namespace Spillover;

/// <summary>The eight quantities estimated for each policy value. Q is the policy, and Q′ its reference.</summary>
public enum Estimand
{
    /// <summary>μ(Q): the outcome, averaged within a cluster and then over clusters.</summary>
    Mean,

    /// <summary>μ₁(Q): the same for a treated unit whose neighbours follow Q.</summary>
    MeanTreated,

    /// <summary>μ₀(Q): the same for an untreated unit.</summary>
    MeanUntreated,

    /// <summary>μ₁(Q) − μ₀(Q).</summary>
    Direct,

    /// <summary>μ₁(Q) − μ₁(Q′).</summary>
    SpilloverTreated,

    /// <summary>μ₀(Q) − μ₀(Q′).</summary>
    SpilloverUntreated,

    /// <summary>μ(Q) − μ(Q′).</summary>
    Overall,

    /// <summary>μ₁(Q) − μ₀(Q′).</summary>
    Total,
}

internal static class Estimands
{
    public const int Count = 8;

    private static readonly string[] Names =
    [
        "mean",
        "mean_treated",
        "mean_untreated",
        "direct",
        "spillover_treated",
        "spillover_untreated",
        "overall",
        "total",
    ];

    public static Estimand[] All { get; } =
    [
        Estimand.Mean,
        Estimand.MeanTreated,
        Estimand.MeanUntreated,
        Estimand.Direct,
        Estimand.SpilloverTreated,
        Estimand.SpilloverUntreated,
        Estimand.Overall,
        Estimand.Total,
    ];

    extension(Estimand estimand)
    {
        public string Name => Names[(int)estimand];

        public bool IsEffect => estimand >= Estimand.Direct;

        public bool HasReference => estimand > Estimand.Direct;
    }
}
