using MathNet.Numerics;
using MathNet.Numerics.RootFinding;

namespace Spillover.Inference;

/// <summary>
/// Korn and Graubard's interval, from "Confidence Intervals for Proportions with Small Expected Number of Positive Counts
/// Estimated from Survey Data": Clopper and Pearson's, at the sample size that would give the same variance.
/// </summary>
internal static class ProportionInterval
{
    // Threshold: With fewer effective sampling units that have the rarer outcome, Korn and Graubard's interval is used,
    // since a symmetric one is too short above.
    public const double FewEvents = 7;

    public static (double Low, double High) Of(
        Moments moments,
        MeanEvidence evidence,
        double unitsInSamplingUnit,
        double level
    )
    {
        double share = Math.Clamp(moments.Estimate, 0, 1);
        double byVariance = share * (1 - share) / (moments.StdError * moments.StdError);

        // With no event, nothing shows how alike a sampling unit's members are, so each counts once.
        bool hasBoth = evidence.EffectiveEvents > 0 && evidence.EffectiveNonEvents > 0 && byVariance > 0;
        double size = Math.Max(
            1,
            hasBoth ? Math.Min(byVariance, evidence.EffectiveSeen * unitsInSamplingUnit) : evidence.EffectiveSeen
        );
        double events = share * size;
        double tail = (1 - level) / 2;
        return (
            Math.Min(moments.Estimate, Lower(events, size, tail)),
            Math.Max(moments.Estimate, 1 - Lower(size - events, size, tail))
        );
    }

    // With under a hundredth of an event, the limit is below 1e-100.
    private static double Lower(double events, double size, double tail) =>
        events < 0.01
            ? 0
            : Bisection.FindRoot(
                chance => SpecialFunctions.BetaRegularized(events, size - events + 1, chance) - tail,
                0,
                1,
                1e-12,
                1200
            );
}
