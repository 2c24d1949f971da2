namespace Spillover.Estimators.Differences;

/// <summary>
/// What the estimator of a panel works on. A part is what is independent: a sampling unit where they are
/// jackknifed, and otherwise a cluster.
/// </summary>
internal sealed record PanelTask(Units Sample, PanelDesign Design)
{
    public ISampling Sampling => Sample.Sampling;

    /// <summary>By unit.</summary>
    public int[] PartOf { get; } =
        Design.IsJackknifed
            ? FeatureMatrix.Gather(Sample.Sampling.Frame!.Psus, Sample.Data.ClusterOf)
            : Sample.Data.ClusterOf;

    public int Parts { get; } =
        Design.IsJackknifed ? Sample.Sampling.Frame!.Psus.Max() + 1 : Sample.Data.Clusters.Length;

    /// <summary>By unit, its group from 1, or 0.</summary>
    public int[] SetOf { get; } =
    [.. Enumerable.Range(0, Sample.Data.UnitCount).Select(unit => 1 + Sample.Sampling.Average.GroupOf(unit))];

    /// <summary>All units, and then each group.</summary>
    public Facet[] Sets { get; } =
    [.. Sample.Sampling.GroupNames.Prepend(null).Select(group => new Facet(group, null))];

    public bool IsIn(int set, int unit) => set == 0 || SetOf[unit] == set;
}
