namespace Spillover.Estimators.Differences;

/// <summary>
/// What the estimator of a panel works on. A PSU is what is independent: a sampling unit where they are
/// jackknifed, and otherwise a cluster.
/// </summary>
internal sealed record PanelTask(Units Units, PanelDesign Design)
{
    // Threshold: A trend is fitted to the number of neighbours only among so many clusters of controls, since a line through fewer
    // adds more noise than it can take out.
    private const int FewestForSize = 10;

    public ISampling Sampling => Units.Sampling;

    /// <summary>By unit.</summary>
    public int[] PsuOf { get; } =
        Design.IsJackknifed ? FeatureMatrix.Gather(Design.Variance.Psus!, Units.Data.ClusterOf) : Units.Data.ClusterOf;

    public int PsuCount { get; } = Design.IsJackknifed ? Design.Variance.Psus!.Max() + 1 : Units.Data.Clusters.Length;

    /// <summary>By unit, its group from 1, or 0.</summary>
    public int[] SetOf { get; } = Arrays.Of(Units.Data.UnitCount, unit => 1 + Units.Sampling.Average.GroupOf(unit));

    /// <summary>All units, and then each group.</summary>
    public Facet[] Sets { get; } = [.. Units.Sampling.GroupNames.Prepend(null).Select(group => new Facet(group, null))];

    /// <summary>With no covariates, whether least squares carries these controls' trend to other numbers of neighbours.</summary>
    public bool AdjustsForSize(int[] controls) =>
        Design.Rollout.Covariates.At(0).Inputs.OfOutcome.Features.Count > 0
        && controls.Select(unit => Units.Data.ClusterOf[unit]).Distinct().Take(FewestForSize).Count() == FewestForSize;

    public bool IsIn(int set, int unit) => set == 0 || SetOf[unit] == set;
}
