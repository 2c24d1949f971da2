namespace Spillover.Results.Scores;

/// <summary>
/// What one mean rests on. A unit's planned weight is its share of the average times its weight for treatment. Its whole
/// weight is that over its chance of being seen if it was seen, and otherwise zero. Both are summed by sampling unit, and
/// an effective count of such sums W is (Σ|W|)²/ΣW².
/// </summary>
internal sealed record MeanEvidence : Evidence
{
    /// <summary>The sampling units that hold any of the mean's population.</summary>
    public required double SamplingUnits { get; init; }

    /// <summary>The study's effective sampling units at equal weights, where some depend on each other. It is not saved.</summary>
    public double? EffectiveIfEqual { get; init; }

    /// <summary>The same by the whole weights.</summary>
    public required double EffectiveSeen { get; init; }

    /// <summary>The planned weights' total, which should be near 1.</summary>
    public required double Total { get; init; }

    /// <summary>Its standard error where weights take both signs, and so can miss 1 widely by chance; otherwise zero.</summary>
    public required double TotalError { get; init; }

    /// <summary>The whole weights' total over the planned ones', which should be near 1 too.</summary>
    public required double SeenShare { get; init; }

    public required double SeenShareError { get; init; }

    /// <summary>The share of the planned weight on lost units that no seen unit resembles.</summary>
    public required double UnreachedShare { get; init; }

    /// <summary>Effective sampling units with someone at risk at the horizon; NaN unless someone was censored.</summary>
    public required double EffectiveAtRisk { get; init; }

    /// <summary>Whether it has units to speak for it, of which none was seen. The mean is then left empty.</summary>
    public bool IsUnseen => EffectivePlanned > 0 && SeenShare == 0;

    /// <summary>(ΣW)²/ΣK W W, from the count among independent PSUs and the share of the weight on dependent pairs.</summary>
    public static double Discounted(double effective, double sharedPairs) => effective / (1 + effective * sharedPairs);

    public MeanEvidence Discounted(double sharedPairs) =>
        this with
        {
            EffectivePlanned = Discounted(EffectivePlanned, sharedPairs),
            EffectiveSeen = Discounted(EffectiveSeen, sharedPairs),
            EffectiveAtRisk = Discounted(EffectiveAtRisk, sharedPairs),
            EffectiveEvents = Discounted(EffectiveEvents, sharedPairs),
            EffectiveNonEvents = Discounted(EffectiveNonEvents, sharedPairs),
        };

    /// <summary>Of units that were all seen, with weights that sum to one.</summary>
    public static MeanEvidence OfComplete(double samplingUnits, double effective) =>
        new()
        {
            SamplingUnits = samplingUnits,
            EffectivePlanned = effective,
            EffectiveSeen = effective,
            Total = 1,
            TotalError = 0,
            SeenShare = 1,
            SeenShareError = 0,
            UnreachedShare = 0,
            EffectiveAtRisk = double.NaN,
        };

    public static MeanEvidence Median(IReadOnlyList<MeanEvidence> repeats) =>
        new()
        {
            SamplingUnits = Medians.Of(repeats, repeat => repeat.SamplingUnits),
            EffectivePlanned = Medians.Of(repeats, repeat => repeat.EffectivePlanned),
            EffectiveSeen = Medians.Of(repeats, repeat => repeat.EffectiveSeen),
            Total = Medians.Of(repeats, repeat => repeat.Total),
            TotalError = Medians.Of(repeats, repeat => repeat.TotalError),
            SeenShare = Medians.Of(repeats, repeat => repeat.SeenShare),
            SeenShareError = Medians.Of(repeats, repeat => repeat.SeenShareError),
            UnreachedShare = Medians.Of(repeats, repeat => repeat.UnreachedShare),
            EffectiveAtRisk = Medians.Of(repeats, repeat => repeat.EffectiveAtRisk),
            EffectiveEvents = Medians.Of(repeats, repeat => repeat.EffectiveEvents),
            EffectiveNonEvents = Medians.Of(repeats, repeat => repeat.EffectiveNonEvents),
        };
}
