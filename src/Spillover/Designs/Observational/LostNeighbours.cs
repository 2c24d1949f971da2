namespace Spillover.Designs.Observational;

/// <summary>
/// A policy reaches only the neighbours whose treatment, cluster and place are known, so a spillover shrinks by the share of the others.
/// </summary>
internal static class LostNeighbours
{
    // Threshold: A greater share of units with no treatment, cluster or place recorded is `neighbours-dropped`, since it shrinks a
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
        DataSummary data = header.Data;
        int dropped = (data.NeighboursDropped ?? 0) + data.WithoutCluster;
        if (
            facts.Study.Design is not (ObservationalDescription or SlopeDesignDescription)
            || facts.Settings.ExposureUsed == ExposureKind.None
            || dropped + data.WithoutPlace == 0
        )
        {
            return null;
        }

        double share = (double)(dropped + data.WithoutPlace) / (dropped + data.Units);
        bool IsTelling(Moments spillover) =>
            Math.Abs(spillover.Estimate) * share / (1 - share) > GreatestBiasInErrors * spillover.StdError;
        if (share <= GreatestShare && !Spillovers(header).Select(facts.Pooled).Any(IsTelling))
            return null;

        (int Count, IReadOnlyList<string> Columns, string Cure)[] causes =
        [
            (
                data.NeighboursDropped ?? 0,
                [header.Settings.Treatment],
                "treatment. If they could not be treated, say so with --eligible"
            ),
            (data.WithoutCluster, header.Settings.Cluster, "cluster"),
            (data.WithoutPlace, header.Settings.List(NetworkSettings.Coordinates) ?? [], "place"),
        ];
        var (_, columns, cure) = causes.MaxBy(cause => cause.Count);
        string known = string.Join(" and ", columns.Select(column => $"not missing({column.InExpression()})"));
        return $"{string.Join(" or ", causes.Where(cause => cause.Count > 0).SelectMany(cause => cause.Columns).Select(Phrases.Quoted))} is missing for {share.Percent()} of the units. "
            + "They count as no one's neighbours, so only the others' treatment is seen, and spillover is understated "
            + $"by about that share. Fill in their {cure}. If they are no part of the study, give --where '{known}'.";
    }

    private static IEnumerable<RowDefinition> Spillovers(RunHeader header) =>
        from row in header.Layout.Rows
        where row.Scale == EffectScale.Difference
        where row.Estimand.Kind.Varies == Varied.Neighbours
        select row;
}
