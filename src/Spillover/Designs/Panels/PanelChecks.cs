namespace Spillover.Designs.Panels;

/// <summary>The checks of a panel's comparisons. The estimator finds the second and third, cell by cell.</summary>
internal static class PanelChecks
{
    public static Check FewTreated { get; } =
        new Check(DoubtCodes.FewTreated, facts =>
            [
                .. Check.OfEvidence(DoubtCodes.FewTreated, ExplainFew).Find(facts),
                Finding.Of(facts.Raised(DoubtCodes.FewTreated)) is { } onMap
                    ? onMap with
                    {
                        Explains = [DoubtCodes.ThinSlope],
                    }
                    : null,
            ]
        ).CuredBy(Bins);

    public static Check NoLikeControls { get; } = Check.OfEvidence("no-like-controls", _ => null);

    public static Check NotAdjusted { get; } =
        Check.OfEvidence("not-adjusted", rows =>
            rows.With("not-adjusted") is [var first, ..]
                ? $"For {rows.Name(first)}, there are too few controls to learn how trends follow the covariates, so the comparison is not adjusted for them. "
                    + $"{rows.Marked("not-adjusted")} Use fewer covariates, or leave out the last periods with --where."
                : null
        );

    public static Check UnlikePeriods { get; } =
        new("unlike-periods", facts =>
            facts.Study.Summary<PanelSummary>()?.GroupsWithoutControls is [_, ..] groups
                ? Finding.Of(
                    $"In some periods, {groups.Select(Phrases.Quoted).Listed()} of {facts.Settings.By?.Quoted()} has no control of its own, so the groups' effects are over different periods, "
                        + "and their differences are marked. Keep to the periods that all groups have, with --where.",
                    row => row.Against is not null && Array.Exists(row.Sides, side => groups.Contains(side.Facet.Group))
                )
                : null
        );

    /// <summary>
    /// The times at each end that are marked, pooled with their nearest neighbours; or else all placebos and all
    /// effects.
    /// </summary>
    private static IEnumerable<Remedy> Bins(EstimatedRows rows)
    {
        int[] times = [.. rows.Estimates.Select(row => row.Since).OfType<int>().Distinct().Order()];
        int[] sound = [.. times.Except(rows.With(FewTreated.Code).Select(row => row.Since).OfType<int>())];
        if (times is [] || rows.With(FewTreated.Code).Any(row => row.Since is null))
            return [];
        int[][] choices =
        [
            [times[0], .. sound.Skip(1)],
            [times[0], .. sound.Where(time => time % 6 == 0).SkipLast(1)],
            [times[0], 0],
        ];
        return choices.Select(edges => new Remedy(
            options => options with { SinceBins = [.. edges.Distinct()] },
            Keeps.Units
        ));
    }

    private static string? ExplainFew(EstimatedRows rows) =>
        rows.Facts.Raised(FewTreated.Code) is null && rows.MeansWith(FewTreated.Code) is [var first, ..]
            ? $"The treated or exposed of {rows.Name(first.Row)} count as {first.Evidence.EffectivePlanned.Rounded(2)} effective {rows.Run.IndependentName}, too few to judge their noise by. "
                + $"{rows.Marked(FewTreated.Code)} "
                + (
                    first.Row.Since is null
                        ? "No option can mend that: more of them must be treated."
                        : "The rows over all periods rest on more."
                )
            : null;
}
