namespace Spillover.Estimators.Differences;

/// <summary>
/// What the estimator of a panel works on. A PSU is what is independent: a sampling unit where they are
/// jackknifed, and otherwise a cluster.
/// </summary>
internal sealed record PanelTask(Units Units, PanelDesign Design)
{
    public ISampling Sampling => Units.Sampling;

    /// <summary>By unit.</summary>
    public int[] PsuOf { get; } =
        Design.IsJackknifed
            ? FeatureMatrix.Gather(Units.Sampling.Frame!.Psus, Units.Data.ClusterOf)
            : Units.Data.ClusterOf;

    public int PsuCount { get; } =
        Design.IsJackknifed ? Units.Sampling.Frame!.Psus.Max() + 1 : Units.Data.Clusters.Length;

    /// <summary>By unit, its group from 1, or 0.</summary>
    public int[] SetOf { get; } = Arrays.Of(Units.Data.UnitCount, unit => 1 + Units.Sampling.Average.GroupOf(unit));

    /// <summary>All units, and then each group.</summary>
    public Facet[] Sets { get; } = [.. Units.Sampling.GroupNames.Prepend(null).Select(group => new Facet(group, null))];

    public bool IsIn(int set, int unit) => set == 0 || SetOf[unit] == set;
}
