using Spillover.Results;

namespace Spillover.Diagnostics;

/// <summary>
/// A run's warnings: a summary of each doubt that its rows have, and what the data or the fits raised besides.
/// </summary>
internal static class Warnings
{
    private const int FewestClusters = 30;

    private const double GreatestSplitError = 0.5;

    public static IEnumerable<Notice> Of(EstimatedRows rows)
    {
        var (run, diagnostics, _, _, _) = rows;

        Notice?[] candidates =
        [
            .. run.Header.Warnings,
            .. rows.Concerns.Select(concern => concern.Warning).Except(run.Header.Warnings),
            .. OneForEachCause([
                .. run.Header.Study.Parts.SelectMany(part => part.Warnings(rows)),
                FewEvents(rows),
                OutOfRange(rows),
                Overflow(rows),
            ]),
            UnstableSplits(run.Repeats.Length, rows),
            FewClusters(run),
            run.HasEvidence ? null : DoubtCodes.NotSaved,
            .. diagnostics
                .Learners.Where(learner => learner.Failure is not null)
                .Select(learner => new Notice(
                    "learner-failed",
                    $"The learner {learner.Learner.Quoted()} failed in the {learner.Model} model "
                        + $"({learner.Failure}) and was left out of those fits. "
                        + "Check it, or leave it out of --learners."
                )),
        ];
        return candidates.OfType<Notice>();
    }

    private static IEnumerable<Notice> OneForEachCause(IEnumerable<Notice?> warnings) =>
        warnings
            .OfType<Notice>()
            .GroupBy(warning => warning.Code, warning => warning.Message)
            .Select(cause => new Notice(cause.Key, string.Join(' ', cause)));

    private static Notice? FewEvents(EstimatedRows rows)
    {
        if (rows.MeansWith(DoubtCodes.FewEventsCode) is not [_, ..] means)
            return null;
        bool isProportion = rows.Run.Header.Study.Response.IsProportion;
        var (row, evidence) = means.MinBy(mean => mean.Evidence.Rarer(isProportion));
        double rarer = evidence.Rarer(isProportion);
        IDesignDescription design = rows.Run.Header.Study.Design;
        string having =
            !design.ComparesPolicies ? "in which an outcome changed"
            : double.IsNaN(evidence.EffectiveNonEvents) ? "with an outcome other than its commonest value"
            : rarer == evidence.EffectiveEvents ? "with an event"
            : "with a unit that had none";
        return new Notice(
            DoubtCodes.FewEventsCode,
            $"The {rows.Name(row)} rests on {rarer.Rounded(2)} effective clusters {having}, too few for a standard error. "
                + (
                    isProportion && design.ComparesPolicies
                        ? "Such means have Korn and Graubard's interval, but effects that use them may not cover. "
                        : ""
                )
                + $"{rows.Marked(DoubtCodes.FewEventsCode)} Use a commoner outcome, larger groups, or more data."
        );
    }

    private static Notice? OutOfRange(EstimatedRows rows) =>
        rows.All.Where(made => made.Row.Doubts.Contains(DoubtCodes.OutOfRangeCode)).ToArray() is [var first, ..] all
        && rows.Run.Header.Study.Response.Range(first.Place.Slice) is var (least, greatest)
            ? new Notice(
                DoubtCodes.OutOfRangeCode,
                $"The outcome lies from {least.Brief()} to {greatest.Brief()}, so "
                    + $"{rows.Name(first.Row)} cannot be {first.Row.Value.Rounded()}. "
                    + "Noise, large weights or a wild value carried it there. Such estimates "
                    + $"({all.Length.Grouped()} in all) are marked, and are no findings."
            )
            : null;

    private static Notice? Overflow(EstimatedRows rows) =>
        rows.With(DoubtCodes.OverflowCode) is [var first, ..]
            ? new(
                DoubtCodes.OverflowCode,
                $"Some weights are too large to compute with, first for {first.Policy} at {first.Parameter.Rounded()}, "
                    + "and those results are left empty. Use values nearer to the data."
            )
            : null;

    private static Notice? FewClusters(FittedRun run) =>
        run.Ids.Length < FewestClusters
            ? new(
                "few-clusters",
                $"There are only {run.Ids.Length} clusters. The intervals allow for "
                    + "that, but have been checked only down to "
                    + $"{FewestClusters}; treat the results as exploratory."
            )
            : null;

    private static Notice? UnstableSplits(int repeats, EstimatedRows estimates)
    {
        double SplitError((RowPlace Place, Estimate Row) made) =>
            Medians.StdError([.. estimates.ByRepeat(made.Place).Select(repeat => repeat.Estimate)]) / made.Row.StdError;

        return
            estimates
                .Differences.Where(made =>
                    made.Row is { Supported: true, Group: null } row
                    && row.RepeatSpread > GreatestSplitError * row.StdError
                )
                .OrderByDescending(SplitError)
                .ToArray()
                is [var worst, ..]
            && SplitError(worst) > GreatestSplitError
            ? new(
                "unstable-splits",
                "The result depends on how clusters fell into folds: "
                    + $"another seed could move {estimates.Name(worst.Row)} by "
                    + $"{SplitError(worst).Rounded(2)} standard errors. "
                    + "Use --repeats "
                    + $"{Math.Min(Limits.Repeats, Math.Max(25, 4 * repeats))}, or simpler learners."
            )
            : null;
    }
}
