using Spillover.Diagnostics;
using Spillover.Nuisance;
using Spillover.Options;
using Spillover.Results;

namespace Spillover.Observational;

/// <summary>Reasons to doubt weights that come from a model of treatment.</summary>
internal static class ObservationalWarnings
{
    private const double NegativeZ = -3.5;
    private const double GreatestExtremeShare = 0.05;

    public static IEnumerable<Notice?> Of(EstimatedRows rows) =>
        [
            .. OfWeights(rows),
            .. rows
                .Run.Repeats[0]
                .OmittedVariables.Where(OmittedVariableWarnings.Confounds)
                .Select(OmittedVariableWarnings.Informative),
            Overflow(rows),
        ];

    private static Notice?[] OfWeights(EstimatedRows rows)
    {
        var (run, diagnostics, _, _, _) = rows;

        // Treatment by cluster explains poor support, poor overlap and dependence, and their advice would not help.
        if (run.Header.Warnings.Any(warning => warning.Code == ClusterAssignment.Code))
            return [];
        if (diagnostics.Dependence?.Sigma > DependenceFit.LargestSigma / 2)
            return [ClusterAssignment.WholeClusters()];

        PolicySupport[] ofAll = [.. diagnostics.Policies.Take(run.Header.PolicyValues)];
        return
        [
            .. run.Header.Grids.Select(grid => SupportWarning.Of(run, grid, ofAll)),
            .. run.Header.Grids.Select(grid => SupportWarning.OfCloseBounds(grid, ofAll)),
            .. GroupWarnings.Of(run.Header, diagnostics.Policies),
            Warnings.OutOfRange(run.Header, rows),
            ShapeWarnings.Rejected(diagnostics),
            ShapeWarnings.Extrapolation(run.Header, diagnostics),
            UnmodelledDependence(diagnostics.Dependence, run.Header.Settings),
            PoorOverlap(diagnostics, run.Header),
            Warnings.UnstableSplits(run.Repeats.Length, rows),
        ];
    }

    private static Notice? Overflow(EstimatedRows estimates) =>
        estimates.Differences.Select(made => made.Row).FirstOrDefault(estimate => !double.IsFinite(estimate.StdError))
            is { } first
            ? new(
                "overflow",
                $"Some weights are too large to compute with, first for {first.Policy} at {first.Parameter.Rounded()}, "
                    + "and those results are left empty. Use values nearer to the data."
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
}
