using Spillover.Diagnostics;
using Spillover.Nuisance;
using Spillover.Options;
using Spillover.Policies;
using Spillover.Preparation;
using Spillover.Results;

namespace Spillover.Observational;

/// <summary>Reasons to doubt weights that come from a model of treatment.</summary>
internal static class ObservationalWarnings
{
    private const double NegativeZ = -3.5;
    private const double GreatestExtremeShare = 0.05;

    private const int LargestSubsampled = 30;
    private const double LeastWholeShare = 0.8;

    public static IEnumerable<Concern?> Of(FittedRun run, RunDiagnostics diagnostics) =>
        [
            .. OfTreatmentLaw(run, diagnostics),
            Concern.Of(ShapeWarnings.Rejected(diagnostics)),
            ShapeWarnings.Extrapolation(run.Header, diagnostics),
            .. Concern.Raised(run.Header, CategoryCoding.ManyLevelsCode),
            .. run.Repeats[0]
                .OmittedVariables.Where(OmittedVariableWarnings.Confounds)
                .Select(variable => Concern.Of(OmittedVariableWarnings.Informative(variable))),
            Concern.Of(NoisySubsample(run)),
        ];

    private static Concern?[] OfTreatmentLaw(FittedRun run, RunDiagnostics diagnostics)
    {
        RunHeader header = run.Header;
        GridPoint[] points = header.Grids.Points();
        string Family(int point) => points[point].Grid.Policy.Split(':')[0];

        // Whether a row is a mean or an overall effect, at policy values for all of which something holds.
        static bool IsOverall(RowPlace row, Func<int, bool> holds) =>
            row.Estimand is Estimand.Mean or Estimand.Overall or Estimand.MeanIneligible or Estimand.SpilloverIneligible
            && holds(row.Point)
            && holds(row.Other);

        // The mean of the world as it was has weights of one, whatever the law of treatment.
        bool IsObserved(int point) => Family(point) == "tpb" && points[point].Parameter == 0;
        bool IsAllOrNone(int point) => points[point] is { Grid.Policy: "typeb", Parameter: 0 or 1 };

        // Treatment by cluster explains poor support, poor overlap and dependence, and their advice would not help.
        bool isWhole = IsByWholeClusters(header.Data);
        Notice? byCluster = header.Warnings.FirstOrDefault(warning => warning.Code == ClusterAssignment.Code)
            ?? (
                isWhole && diagnostics.Dependence?.Sigma > DependenceFit.LargestSigma / 2
                    ? ClusterAssignment.WholeClusters()
                    : null
            );
        if (byCluster is not null)
        {
            return
            [
                new Concern(byCluster, row =>
                    !IsOverall(row, point => IsObserved(point) || (isWhole && IsAllOrNone(point)))
                )
                {
                    Explains = [DoubtCodes.PoorSupportCode],
                },
            ];
        }

        return
        [
            Concern.Of(UnmodelledDependence(diagnostics.Dependence, header.Settings), row =>
                !IsOverall(row, IsObserved)
            ),
            Concern.Of(
                header.Warnings.FirstOrDefault(warning => warning.Code == DecidingCovariate.Code)
                    ?? PoorOverlap(diagnostics),
                row => !IsOverall(row, point => Family(point) is "cips" or "tpb")
            ),
        ];
    }

    /// <summary>A large σ alone does not show it, since covariates that decide treatment can give one too.</summary>
    private static bool IsByWholeClusters(DataSummary data) =>
        data.Variables[0] is { Low: 0, High: 1, Clusters: var counts }
        && counts[0] + counts[^1] >= LeastWholeShare * data.Clusters;

    private static Notice? NoisySubsample(FittedRun run) =>
        run.Header.Settings[MethodSettings.Subsample] is not null && run.Sizes.Max() > LargestSubsampled
            ? new(
                "noisy-subsample",
                $"In clusters of more than {LargestSubsampled}, uniform draws miss the patterns "
                    + "that a policy gives, and the result can be far off. "
                    + "Leave --subsample out for the exact sums."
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

    private static Notice? PoorOverlap(RunDiagnostics diagnostics) =>
        diagnostics.Propensity is { } propensity
        && propensity.Bins.Sum(bin => bin.Treated + bin.Untreated) is var units
        && propensity.Extreme > GreatestExtremeShare * units
            ? new(
                DecidingCovariate.Code,
                $"{propensity.Extreme.Grouped()} of {units.Counted("unit")} have a propensity within "
                    + $"{PropensitySummary.ExtremeMargin.Exact()} of 0 or 1 "
                    + $"({propensity.Clipped.Grouped()} were clipped): "
                    + "the covariates all but decide their treatment. Means if treated or "
                    + "untreated, and typeb, are extrapolations for them; "
                    + "the mean and overall effect under cips are not. "
                    + "Check for a covariate that follows from treatment, or name the units that can be treated with --eligible."
            )
            : null;
}
