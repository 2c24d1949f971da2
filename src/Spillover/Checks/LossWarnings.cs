namespace Spillover.Checks;

/// <summary>Says why the units that were seen cannot speak for a mean, whether the others are missing or censored.</summary>
internal static class LossWarnings
{
    // Threshold: So many clipped chances of being seen are `outcomes-never-observed`. Fewer arise in any large sample.
    private const int FewestClipped = 10;

    /// <summary>Marks the rows that have a telling part of their weight on units that are never seen.</summary>
    public static Check NeverObserved { get; } = new("outcomes-never-observed", FindNeverObserved);

    /// <summary>A response's check, from its words for a unit that was seen and its cure.</summary>
    public static Check Of(string code, string seen, string cure) =>
        Check.OfEvidence(code, rows => Explain(rows, code, seen, cure));

    private static string? Explain(EstimatedRows rows, string code, string seen, string cure)
    {
        if (rows.MeansWith(code) is not [_, ..] means)
            return null;

        var (row, evidence) = means.MaxBy(mean =>
            mean.Evidence.IsUnseen ? double.PositiveInfinity : mean.Evidence.UnreachedShare
        );
        string cause =
            evidence.IsUnseen ? $"no unit was {seen}, so it is left empty"
            : EvidenceRules.HasUnreached(evidence)
                ? $"{Math.Min(1, evidence.UnreachedShare).ToDigits(2).Percent()} of the weight is on units of a kind of which "
                    + $"next to none was {seen}, and a model alone speaks for them"
            : $"the units that were {seen} lie in "
                + $"{double.MinNumber(evidence.EffectiveSeen, evidence.EffectiveAtRisk).Rounded(2)} effective {rows.Run.ClustersName}, and the seen "
                + $"units' weights sum to {evidence.SeenShare.ToDigits(2).Percent()} of what they should";
        return $"For {rows.Name(row)}, {cause}. {rows.Marked(code)} {cure}";
    }

    private static Finding? FindNeverObserved(RunFacts facts)
    {
        int clipped = facts.Diagnostics.ObservationClipped;
        if (clipped < FewestClipped || !facts.Evidence.Means.Any(EvidenceRules.HasUnreached))
            return null;
        return Finding.Of(
            $"For {clipped.Counted("unit")}, the chance of an observed (or uncensored) outcome is so small that it was clipped, "
                + "so their outcomes are extrapolated. Find out why they are missing, and consider --where.",
            row => Array.Exists(row.AllSeries, facts.Evidence.HasUnreached)
        );
    }
}
