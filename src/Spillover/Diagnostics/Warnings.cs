using Spillover.Results;

namespace Spillover.Diagnostics;

/// <summary>
/// Reasons to doubt a result, each with what to do. docs/validation.md has the simulations behind the bounds.
/// </summary>
internal static class Warnings
{
    public const string OutOfRangeCode = "out-of-range";

    private const int FewestEvents = 10;
    private const int FewestClusters = 30;

    private const double GreatestSplitError = 0.5;
    private const int LargestSubsampled = 30;

    public static IEnumerable<Notice> Of(EstimatedRows rows)
    {
        var (run, diagnostics, _, _, _) = rows;
        StudyDescription study = run.Header.Study;
        Notice?[] candidates =
        [
            .. run.Header.Warnings,
            .. study.Design.Warnings(rows),
            FewClusters(run),
            .. study.Parts.Except([study.Design]).SelectMany(part => part.Warnings(rows)),
            ClippedObservation(diagnostics),
            NoisySubsample(run),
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

    /// <summary>Where the weights lack support, or a value is wild, that warning is the explanation.</summary>
    public static Notice? OutOfRange(RunHeader header, EstimatedRows estimates) =>
        estimates.All.Where(made => made.Row.OutOfRange && estimates.Estimator.HasSupport(made.Place)).ToArray()
            is [var first, ..] all
        && !header.Warnings.Any(warning => warning.Code == "wild-value")
        && header.Study.Response.Range(first.Place.Slice) is var (least, greatest)
            ? new Notice(
                OutOfRangeCode,
                $"The outcome lies from {least.Brief()} to {greatest.Brief()}, so "
                    + $"{EstimatedRows.Where(first.Row)} cannot be {first.Row.Value.Rounded()}. "
                    + "Noise or large weights carried it there. Such estimates "
                    + $"({all.Length.Grouped()} in all) are marked, and are no findings."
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

    private static Notice? ClippedObservation(RunDiagnostics diagnostics) =>
        diagnostics.ObservationClipped >= FewestEvents
            ? new(
                "outcomes-never-observed",
                $"For {diagnostics.ObservationClipped.Counted("unit")}, the chance of an "
                    + "observed (or uncensored) outcome is so small that it was clipped, "
                    + "so their outcomes are extrapolated. Find out why they are missing, and consider --where."
            )
            : null;

    public static Notice? UnstableSplits(int repeats, EstimatedRows estimates)
    {
        double SplitError((RowPlace Place, Estimate Row) made) =>
            Medians.StdError([.. estimates.Estimator.ByRepeat(made.Place).Select(repeat => repeat.Estimate)])
            / made.Row.StdError;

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
                    + $"another seed could move {EstimatedRows.Where(worst.Row)} by "
                    + $"{SplitError(worst).Rounded(2)} standard errors. "
                    + "Use --repeats "
                    + $"{Math.Min(Limits.Repeats, Math.Max(25, 4 * repeats))}, or simpler learners."
            )
            : null;
    }

    private static Notice? NoisySubsample(FittedRun run) =>
        run.Header.Settings[MethodSettings.Subsample] is not null && run.Sizes.Max() > LargestSubsampled
            ? new(
                "noisy-subsample",
                $"In clusters of more than {LargestSubsampled}, uniform draws miss the patterns "
                    + "that a policy gives, and the result can be far off. "
                    + "Leave --subsample out for the exact sums."
            )
            : null;
}
