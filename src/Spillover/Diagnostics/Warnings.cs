using Spillover.Nuisance;
using Spillover.Options;
using Spillover.Preparation;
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
    private const double NegativeZ = -3.5;
    private const double GreatestExtremeShare = 0.05;
    private const double GreatestSplitError = 0.5;
    private const int LargestSubsampled = 30;

    public static IEnumerable<Notice> Of(FittedRun run, RunDiagnostics diagnostics, RowsMade estimates)
    {
        PolicySupport[] ofAll = [.. diagnostics.Policies.Take(run.Header.PolicyValues)];
        // Treatment by cluster explains poor support, poor overlap and dependence, and their advice would not help.
        Notice? byCluster = run.Header.Warnings.FirstOrDefault(warning => warning.Code == DesignChecks.ClusterLevelCode)
            ?? (diagnostics.Dependence?.Sigma > DependenceFit.LargestSigma / 2 ? DesignChecks.WholeClusters() : null);
        Notice?[] ofWeights =
            run.Header.Trial is { } trial
                ?
                [
                    .. TrialWarnings.Of(run.Header, trial, estimates),
                    OutOfRange(run.Header, estimates),
                    UnstableSplits(run.Repeats.Length, estimates),
                ]
            : byCluster is not null ? [byCluster]
            :
            [
                .. run.Header.Grids.Select(grid => SupportWarning.Of(run, grid, ofAll)),
                .. run.Header.Grids.Select(grid => SupportWarning.OfCloseBounds(grid, ofAll)),
                .. SurveyWarnings.OfGroups(run.Header, diagnostics.Policies),
                OutOfRange(run.Header, estimates),
                ShapeWarnings.Rejected(diagnostics),
                ShapeWarnings.Extrapolation(run.Header, diagnostics),
                UnmodelledDependence(diagnostics.Dependence, run.Header.Settings),
                PoorOverlap(diagnostics, run.Header),
                UnstableSplits(run.Repeats.Length, estimates),
            ];
        Notice?[] candidates =
        [
            .. run.Header.Warnings.Where(warning => warning != byCluster),
            .. ofWeights,
            .. run.Repeats[0].Probes.Where(SurveyWarnings.Confounds).Select(SurveyWarnings.Informative),
            run.Header.Trial is null ? Overflow(estimates) : null,
            FewClusters(run),
            .. run.Header.Survival is { } horizons ? SurvivalWarnings.Of(horizons) : [FewEvents(run.Header.Data)],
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
    private static Notice? OutOfRange(RunHeader header, RowsMade estimates) =>
        estimates.All.Where(made => made.Row.OutOfRange && estimates.Estimator.HasSupport(made.Place)).ToArray()
            is [var first, ..] all
        && !header.Warnings.Any(warning => warning.Code == "wild-value")
        && header.OutcomeRange(first.Place.Slice) is var (least, greatest)
            ? new Notice(
                OutOfRangeCode,
                $"The outcome lies from {least.Brief()} to {greatest.Brief()}, so "
                    + $"{RowsMade.Where(first.Row)} cannot be {first.Row.Value.Rounded()}. "
                    + "Noise or large weights carried it there. Such estimates "
                    + $"({all.Length.Grouped()} in all) are marked, and are no findings."
            )
            : null;

    private static Notice? Overflow(RowsMade estimates) =>
        estimates.Differences.Select(made => made.Row).FirstOrDefault(estimate => !double.IsFinite(estimate.StdError))
            is { } first
            ? new(
                "overflow",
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

    private static Notice? FewEvents(DataSummary data) =>
        data.Events is { } events && Math.Min(events, data.ObservedOutcomes - events) is < FewestEvents and var rarer
            ? new(
                "few-events",
                $"The rarer level of the outcome occurs in only {rarer.Counted("unit")}, too "
                    + "few to learn from or to base an interval on. "
                    + "Use a commoner outcome, or more data."
            )
            : null;

    private static Notice? UnmodelledDependence(DependenceSummary? dependence, RunSettings settings) =>
        dependence switch
        {
            { Test: { CorrelationZ: < NegativeZ } test } => new(
                "negative-dependence",
                "Neighbours' treatments are negatively correlated "
                    + $"({test.Correlation.Rounded(2)}, z = {test.CorrelationZ.Rounded(2)}), "
                    + "as when a fixed number is treated in each cluster. "
                    + "No --dependence model covers that, so the weights are wrong "
                    + "and estimates lean on the outcome model. "
                    + "In a trial, use --arm. Otherwise keep to policies that give patterns seen in the data, "
                    + "or supply the design's treatment law through the library's IClusterModel."
            ),
            { Sigma: null, Test: { PValue: < DependenceFit.TestLevel } test } => new(
                "unmodelled-dependence",
                $"Neighbours' treatments are correlated (σ = {test.Sigma.Rounded(2)}, p "
                    + $"{test.PValue.AsPValue()}), which --dependence none ignores. "
                    + "The weights are then wrong, and tpb is biased. "
                    + (
                        settings is { Estimator: Estimator.Ipw, PropensityColumn: not null }
                            ? "Use the efficient estimator with --dependence auto."
                            : "Use --dependence auto."
                    )
            ),

            _ => null,
        };

    private static Notice? PoorOverlap(RunDiagnostics diagnostics, RunHeader header) =>
        diagnostics.Propensity is { } propensity && propensity.Extreme > GreatestExtremeShare * header.Data.Units
            ? new(
                "poor-overlap",
                $"{propensity.Extreme.Grouped()} of {header.Data.Units.Counted("unit")} have a propensity within "
                    + $"{PropensitySummary.ExtremeMargin.Exact()} of 0 or 1 "
                    + $"({propensity.Clipped.Grouped()} were clipped): "
                    + "the covariates all but decide their treatment. Means if treated or "
                    + "untreated, and typeb, are extrapolations for them; "
                    + "the mean and overall effect under cips are not. "
                    + "Check for a covariate that follows from treatment, or narrow the population with --where."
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

    private static Notice? UnstableSplits(int repeats, RowsMade estimates)
    {
        double SplitError((RowPlace Place, Estimate Row) made) =>
            Medians.StdError([.. estimates.Estimator.Points.ByRepeat(made.Place).Select(repeat => repeat.Estimate)])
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
                    + $"another seed could move {RowsMade.Where(worst.Row)} by "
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
