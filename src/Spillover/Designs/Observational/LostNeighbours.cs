namespace Spillover.Designs.Observational;

/// <summary>
/// A policy reaches only the neighbours whose treatment is known, so a spillover shrinks by the share of the others.
/// </summary>
internal static class LostNeighbours
{
    // Threshold: A greater share of units with no treatment recorded is `neighbours-dropped`, since it shrinks a
    // spillover by about as much.
    private const double GreatestShare = 0.1;

    // Threshold: So is any share that would shrink a spillover by this many standard errors, which costs three points
    // of coverage.
    private const double GreatestBiasInErrors = 0.5;

    public static Check Check { get; } =
        new("neighbours-dropped", facts =>
            Finding.Of(Explain(facts), row => row.IsTestedFor(RowTests.NeighboursKnown))
        );

    private static string? Explain(RunFacts facts)
    {
        RunHeader header = facts.Header;
        if (
            facts.Study.Design is not (ObservationalDescription or SlopeDesignDescription)
            || facts.Settings.ExposureUsed == ExposureKind.None
            || header.Data.NeighboursDropped is not { } dropped
        )
        {
            return null;
        }
        double share = (double)dropped / (dropped + header.Data.Units);
        bool IsTelling(Moments spillover) =>
            Math.Abs(spillover.Estimate) * share / (1 - share) > GreatestBiasInErrors * spillover.StdError;
        if (share <= GreatestShare && !Spillovers(header).Select(facts.Pooled).Any(IsTelling))
            return null;

        string treatment = header.Settings.Treatment;
        return $"{treatment.Quoted()} is missing for {share.Percent()} of the units in the clusters that are analysed. "
            + "They count as no one's neighbours, so only the others' treatment is seen, and spillover is understated "
            + "by about that share. Fill in their treatment. If they could not be treated, say so with --eligible; "
            + $"if they are no part of the study, with --where 'not missing({treatment.InExpression()})'.";
    }

    private static IEnumerable<RowDefinition> Spillovers(RunHeader header) =>
        from row in header.Layout.Rows
        where row.Scale == EffectScale.Difference
        where row.Estimand.Kind.Varies == Varied.Neighbours
        select row;
}
