namespace Spillover.Checks;

/// <summary>The notices from reading the data, then those about the rows used and the fits.</summary>
internal static class RunNotices
{
    public const string InterceptCode = "cluster-intercept";

    private const string CompleteCaseCaution =
        " So every estimate describes the complete rows alone, and may be far from the whole study's, "
        + "above all if the gaps depend on treatment or covariates. --missing keep allows for that.";

    public static IEnumerable<Notice> Of(EstimatedRows rows)
    {
        var (run, _, diagnostics, _) = rows.Facts;
        var (_, settings, data, grids, _) = run.Header;
        Notice?[] others =
        [
            UndefinedRatios(rows),
            .. run.Header.Study.Descriptions.SelectMany(description => description.Notices(rows)),
            .. run.Repeats[0]
                .OmittedVariables.Where(variable => !OmittedVariableWarnings.Confounds(variable))
                .Select(OmittedVariableWarnings.Informative),
        ];
        foreach (var notice in run.Messages.Notices.Concat(others.OfType<Notice>()))
            yield return notice;
        if (data.Dropped.Count > 0)
        {
            bool couldBeKept = data.Dropped.Any(dropped => dropped.CouldBeKept);
            string? countedAs = run.Header.Study.Design.DroppedRowWords(couldBeKept);
            yield return new Notice(
                "rows-dropped",
                $"{data.Dropped.Sum(dropped => dropped.Rows).Grouped()} of {data.RowsRead.Counted("row")} "
                    + $"are left out, {countedAs ?? "and count as no one's neighbours"}: "
                    + $"{string.Join("; ", data.Dropped)}."
                    + (couldBeKept && countedAs is null ? CompleteCaseCaution : "")
            );
        }
        if (data.Incomplete.Count > 0)
        {
            yield return new Notice(
                "rows-incomplete",
                $"Some rows are used though incomplete: {string.Join("; ", data.Incomplete)}."
            );
        }

        if ((diagnostics.Propensity?.Clipped ?? 0) + diagnostics.ObservationClipped > 0)
        {
            yield return new Notice(
                "clipped",
                $"In a repeat, up to {(diagnostics.Propensity?.Clipped ?? 0).Grouped()} fitted propensities and "
                    + $"{diagnostics.ObservationClipped.Grouped()} chances of an observed outcome "
                    + $"were moved to keep them {settings.Clip?.Exact()} "
                    + "from 0 and 1."
                    + run.Header.Study.Response.ClippingNote
            );
        }
        if (diagnostics.Dependence is { Sigma: not null } dependence)
        {
            yield return new Notice(
                InterceptCode,
                $"Treatment has {dependence}."
                    + (
                        Array.Exists(grids, grid => grid.Policy.Split(':')[0] is "cips" or "cms")
                            ? " So cips:1 and cms:1 are not the observed world: they keep each unit's "
                                + "chance of treatment but remove the dependence. "
                                + "tpb:0 is the observed world."
                            : ""
                    )
            );
        }
    }

    private static Notice? UndefinedRatios(EstimatedRows rows) =>
        rows
            .All.Where(made =>
                made.Row.Scale != EffectScale.Difference
                && double.IsNaN(made.Row.Value)
                && made.Row.Doubts.All(DoubtCodes.LeavesSupport)
                && double.IsFinite(
                    rows.Facts.ByRepeat(made.Definition with { Scale = EffectScale.Difference })[0].Estimate
                )
                && made.Row.Reference != made.Row.Parameter
            )
            .ToArray()
            is [var first, ..] all
            ? new Notice(
                "ratio-undefined",
                "A ratio needs two positive means, and an odds ratio two between 0 and 1, which leaves "
                    + $"{all.Length.Counted("row")} empty, first {rows.Name(first.Row)}."
            )
            : null;
}
