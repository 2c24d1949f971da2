namespace Spillover.Results.Scores;

/// <summary>
/// Judges a mean by its evidence. The bounds were set on random studies whose truth is known; docs/validation.md has the
/// coverage that they give.
/// </summary>
internal static class EvidenceRules
{
    // Threshold: The seen units' total may always miss the planned one by this share without `unobserved`, since so
    // little moves no mean far.
    private const double SmallGap = 0.1;

    // Threshold: It may also miss by so many standard errors, which is chance.
    private const double GapErrors = 3;

    // Threshold: It may never miss by more than this share, however noisy it is.
    private const double LargestGap = 0.5;

    // Threshold: A mean is `unobserved` if f√m exceeds this. A share f of m clusters that is extrapolated moves it by
    // f√m standard errors for each deviation that it is wrong by.
    private const double MostExtrapolated = 0.3;

    // Threshold: Keeping less than this share of the effective units that are needed is `unobserved`. Losses always
    // cost some, and are a fault only if they cost many.
    private const double KeptWhenSeen = 0.6;

    // Threshold: Fewer effective clusters seen, or at risk at the horizon, are `unobserved` or `heavy-censoring`, since
    // they show no variance.
    private const double FewestAtRisk = 3;

    // Threshold: There is no `few-events` where this share of the sampling units have one, however few those are.
    private const double CommonShare = 0.6;

    public static string[] Doubts(MeanEvidence mean, StudyDescription study, MeanScore score)
    {
        EvidenceBounds bounds = study.Design.Bounds(mean, score);
        bool isThin = !(mean.EffectivePlanned >= bounds.FewestUnits);
        bool isShort = !HasSupport(mean, bounds.FewestUnits);
        bool isLost = IsLost(mean) || (!isShort && mean.SeenShareError > 0 && LosesTooMuch(mean, bounds));
        double rarer = mean.Rarer(study.Response.IsProportion);
        double fewestEvents = study.Response.IsProportion ? bounds.FewestOfProportion : bounds.FewestEvents;

        // Where there are too few units, or none left to see, that is why there are few events.
        string?[] codes =
        [
            isShort ? bounds.Code : null,
            isLost ? study.Response.LossCode : null,
            !isThin && !isLost && AreFew(rarer, fewestEvents, mean) ? DoubtCodes.FewEvents : null,
        ];
        return [.. codes.OfType<string>()];
    }

    public static bool AreFew(double events, double fewest, Evidence mean) =>
        events < Math.Min(fewest, CommonShare * mean.EffectivePlanned);

    public static bool HasSupport(MeanEvidence mean, double fewest) => Weights(mean).HasSupport(fewest);

    /// <summary>
    /// Less than Satterthwaite's count, to guard against large weights that the sample happens to lack. Polynomial
    /// weights, which take both signs, have no such tail.
    /// </summary>
    public static double DegreesOfFreedom(double effective, bool hasBothSigns = false) =>
        hasBothSigns ? Math.Max(4, 2 * effective - 1) : 1.5 * effective - 1;

    public static bool IsTooLight(MeanEvidence mean) => Weights(mean).IsTooLight;

    public static bool IsTooHeavy(MeanEvidence mean) => Weights(mean).IsTooHeavy;

    public static bool HasUnreached(MeanEvidence mean) =>
        mean.UnreachedShare * Math.Sqrt(mean.EffectivePlanned) > MostExtrapolated;

    private static WeightSummary Weights(MeanEvidence mean) =>
        new(mean.EffectivePlanned, mean.Total, 0) { MeanError = mean.TotalError };

    private static bool IsLost(MeanEvidence mean) => mean.IsUnseen || HasUnreached(mean);

    private static bool LosesTooMuch(MeanEvidence mean, EvidenceBounds bounds) =>
        Math.Abs(mean.SeenShare - 1) > Math.Clamp(GapErrors * mean.SeenShareError, SmallGap, LargestGap)
        || mean.EffectiveSeen < Math.Min(FewestAtRisk, KeptWhenSeen * mean.EffectivePlanned)
        || mean.EffectiveSeen < KeptWhenSeen * bounds.FewestUnits
        || mean.EffectiveAtRisk < Math.Min(FewestAtRisk, KeptWhenSeen * mean.EffectivePlanned);
}

/// <summary>The fewest effective sampling units that a design needs, in all and with events, and its code for too few.</summary>
internal sealed record EvidenceBounds(double FewestUnits, double FewestEvents, string Code)
{
    // Threshold: Fewer effective clusters with an event are `few-events`, since the standard error then shrinks with
    // the estimate.
    public const double FewEvents = 4.5;

    // Threshold: The same for a proportion, whose mean has an interval of its own for rare events, and needs fewer.
    public const double FewEventsOfProportion = 2.5;

    public double FewestOfProportion { get; init; } = FewestEvents;

    public static EvidenceBounds OfChances(MeanEvidence mean, SeriesKey key) =>
        new(
            WeightSummary.FewestFor(mean),
            FewEvents,
            key.Facet.Group is not null && WeightSummary.AreFew(mean.SamplingUnits)
                ? DoubtCodes.SmallGroup
                : DoubtCodes.PoorSupport
        )
        {
            FewestOfProportion = FewEventsOfProportion,
        };
}
