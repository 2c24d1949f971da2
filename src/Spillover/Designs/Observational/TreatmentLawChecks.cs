namespace Spillover.Designs.Observational;

/// <summary>Reasons to doubt weights that come from a model of treatment.</summary>
internal static class TreatmentLawChecks
{
    // Threshold: `negative-dependence` is raised below this z. A fixed number treated lies far beyond it, and chance
    // hardly ever does.
    private const double NegativeZ = -3.5;

    // Threshold: A greater share of extreme propensities is `poor-overlap`. A few arise in any large sample.
    private const double GreatestExtremeShare = 0.05;

    // Threshold: `--subsample` in larger clusters is `noisy-subsample`, since uniform draws miss the patterns that a
    // policy gives.
    private const int LargestSubsampled = 30;

    public static Check NegativeDependence { get; } =
        OfLaw("negative-dependence", ExplainNegative, IsObservedWorld)
            .CuredBy(rows =>
                [
                    .. rows.Facts.Settings is { NamesNeighbours: true, Cluster: [_, ..] blocks }
                        ?
                        [
                            new Remedy(options =>
                                options with
                                {
                                    Assignment = Assignment.Fixed,
                                    Strata = string.Join(',', blocks),
                                }
                            ),
                        ]
                        : Array.Empty<Remedy>(),
                    new Remedy(options =>
                        RandomisationSigns
                            .ByDesign("one_arm")
                            .Change(options with { Define = [.. options.Define, "one_arm=1"] })
                    ),
                ]
            );

    public static Check UnmodelledDependence { get; } =
        OfLaw("unmodelled-dependence", ExplainUnmodelled, IsObservedWorld)
            .CuredBy(_ =>
                [
                    new Remedy(options => options with { Dependence = Dependence.Auto }, Keeps.Units),
                    new Remedy(options =>
                        options with
                        {
                            Dependence = Dependence.Auto,
                            Estimator = Estimator.Efficient,
                        }
                    ),
                ]
            );

    public static Check PoorOverlap { get; } =
        OfLaw("poor-overlap", ExplainOverlap, (header, point) => Family(header, point) is "cips" or "tpb");

    public static Check NoisySubsample { get; } =
        new Check("noisy-subsample", facts => Finding.Of(ExplainSubsample(facts))).CuredBy(_ =>
            [new Remedy(options => options with { Subsample = null }, Keeps.Units)]
        );

    /// <summary>The mean of the world as it was has weights of one, whatever the law of treatment.</summary>
    public static bool IsObservedWorld(RunHeader header, int point) =>
        Family(header, point) == "tpb" && header.Grids.Points()[point].Parameter == 0;

    /// <summary>
    /// Whether a row needs the law of treatment: all do but the means and overall effects at values that are spared.
    /// </summary>
    public static bool NeedsLaw(RowDefinition row, Func<int, bool> isSpared) =>
        Array.Exists(row.Series, key =>
            key.Point is { } point && !(key.Estimand is Estimand.Mean or Estimand.MeanIneligible && isSpared(point))
        );

    private static string Family(RunHeader header, int point) => header.GridOf(point).Policy.Split(':')[0];

    /// <summary>Treatment by cluster explains all of these, and their advice would not help.</summary>
    private static Check OfLaw(string code, Func<RunFacts, string?> explain, Func<RunHeader, int, bool> isSpared) =>
        new(code, facts =>
            ClusterAssignment.Explain(facts) is null && !facts.Settings.DeclaresLottery
                ? Finding.Of(explain(facts), row => NeedsLaw(row, point => isSpared(facts.Header, point)))
                : null
        );

    private static string? ExplainSubsample(RunFacts facts) =>
        facts.Settings[MethodSettings.Subsample] is not null && facts.Run.Sizes.Max() > LargestSubsampled
            ? $"In clusters of more than {LargestSubsampled}, uniform draws miss the patterns "
                + "that a policy gives, and the result can be far off. Leave --subsample out for the exact sums."
            : null;

    private static string? ExplainNegative(RunFacts facts) =>
        facts.Diagnostics.Dependence is { Test: { CorrelationZ: < NegativeZ } test }
            ? "Neighbours' treatments are negatively correlated "
                + $"({test.Correlation.Rounded(2)}, z = {test.CorrelationZ.Rounded(2)}), "
                + "as when a fixed number is treated in each cluster. "
                + "No --dependence model covers that, so the weights are wrong and estimates lean on the outcome model. "
                + "If it was drawn by lot, say so: with --assignment fixed and the blocks in --strata, or with --arm. Otherwise keep to policies that give patterns seen in the data, "
                + "or supply the design's treatment law through the library's IClusterModel."
            : null;

    private static string? ExplainUnmodelled(RunFacts facts) =>
        facts.Diagnostics.Dependence is { Sigma: null, Test: { CorrelationZ: >= NegativeZ } test }
        && test.PValue < DependenceFit.Level(areKnown: facts.Settings.PropensityColumn is not null)
            ? $"Neighbours' treatments are correlated (σ = {test.Sigma.Rounded(2)}, p {test.PValue.AsPValue()}), "
                + "which --dependence none ignores. The weights are then wrong, and tpb is biased. "
                + (
                    facts.Settings is { Estimator: Estimator.Ipw, PropensityColumn: not null }
                        ? "Use the efficient estimator with --dependence auto."
                        : "Use --dependence auto."
                )
            : null;

    private static string? ExplainOverlap(RunFacts facts) =>
        facts.Raised(PoorOverlap.Code) ?? ExplainExtremes(facts.Diagnostics.Propensity);

    private static string? ExplainExtremes(PropensitySummary? propensity) =>
        propensity?.Bins.Sum(bin => bin.Treated + bin.Untreated) is { } units
        && propensity.Extreme > GreatestExtremeShare * units
            ? $"{propensity.Extreme.Grouped()} of {units.Counted("unit")} have a propensity within "
                + $"{PropensitySummary.ExtremeMargin.Exact()} of 0 or 1 ({propensity.Clipped.Grouped()} were clipped): "
                + "the covariates all but decide their treatment. Means if treated or "
                + "untreated, and typeb, are extrapolations for them; the mean and overall effect under cips are not. "
                + "Check for a covariate that follows from treatment, or name the units that can be treated with --eligible."
            : null;
}
