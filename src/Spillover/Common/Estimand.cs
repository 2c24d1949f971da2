namespace Spillover;

/// <summary>The quantities estimated for each policy value. Q is the policy, and Q′ its reference.</summary>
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

    /// <summary>
    /// Only in a trial that records the treatment received: the direct effect on the outcome over that on receipt.
    /// </summary>
    ComplierDirect,

    /// <summary>The same of the total effect, in a trial that treats whole clusters and so has no direct effect.</summary>
    ComplierTotal,

    /// <summary>Only where some units are not eligible: their mean outcome under Q.</summary>
    MeanIneligible,

    /// <summary>That mean under Q, less the same under Q′.</summary>
    SpilloverIneligible,

    /// <summary>Only in a panel: the effect on the treated, of their own and their neighbours' treatment together.</summary>
    EffectOnTreated,

    /// <summary>Only in a panel: the effect on the untreated that have a treated neighbour.</summary>
    SpilloverOnExposed,

    /// <summary>In a regression, the coefficient of own treatment.</summary>
    SlopeOwn,

    /// <summary>That of the exposure.</summary>
    SlopeNeighbours,

    /// <summary>The exposure's slope among the untreated.</summary>
    SlopeUntreated,

    /// <summary>The exposure's slope among the treated.</summary>
    SlopeTreated,

    /// <summary>By two-stage least squares, the coefficient of the treatment received.</summary>
    ComplierOwn,

    /// <summary>That of the exposure to it.</summary>
    ComplierNeighbours,
}

/// <summary>How an effect compares its two means.</summary>
public enum EffectScale
{
    /// <summary>One less the other. Means themselves are on this scale too.</summary>
    Difference,

    /// <summary>One over the other.</summary>
    Ratio,

    /// <summary>The odds of one over the odds of the other.</summary>
    OddsRatio,
}

internal static class Estimands
{
    private static readonly string[] Suffixes = ["", "_ratio", "_odds_ratio"];

    /// <summary>The eight that every analysis has.</summary>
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

    /// <summary>The means, in the order of a policy value's evidence.</summary>
    public static Estimand[] OfMeans { get; } =
    [Estimand.Mean, Estimand.MeanTreated, Estimand.MeanUntreated, Estimand.MeanIneligible];

    extension(Estimand estimand)
    {
        public RowKind Kind => RowKind.Of(estimand);
        public string Name => estimand.Kind.Name;
        public bool IsEffect => estimand.Kind.IsEffect;

        public string NameOn(EffectScale scale) => estimand.Name + Suffixes[(int)scale];
    }

    /// <summary>Each as a difference, and then each effect on the other scales.</summary>
    public static IEnumerable<(Estimand Estimand, EffectScale Scale)> WithRatios(
        this Estimand[] estimands,
        EffectScale[] ratios
    ) =>
        [
            .. estimands.Select(estimand => (estimand, EffectScale.Difference)),
            .. from effect in estimands where effect.IsEffect from scale in ratios select (effect, scale),
        ];

    public static (Estimand Estimand, EffectScale Scale) Parse(string name)
    {
        int scale = Array.FindLastIndex(Suffixes, suffix => name.EndsWith(suffix, StringComparison.Ordinal));
        return
            Array.FindAll(Enum.GetValues<Estimand>(), estimand => estimand.Name == name[..^Suffixes[scale].Length])
                is [var found]
            ? (found, (EffectScale)scale)
            : throw new FormatException($"There is no estimand {name.Quoted()}.");
    }
}
