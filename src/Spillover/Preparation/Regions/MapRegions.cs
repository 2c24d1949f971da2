namespace Spillover.Preparation.Regions;

/// <summary>The regions that are taken as independent where treatment comes in patches, and what there is to say of them.</summary>
internal sealed record MapRegions(int[] OfCluster, Messages Messages)
{
    // Threshold: Errors by region are raised by this factor, since the regions' borders cut through patches. Without it, intervals
    // on real counties covered 94%, and 87% at worst.
    private const double Margin = 1.1;

    // Threshold: The treated, or the untreated, in fewer effective regions are `few-treated`, since nothing then shows how
    // much such a region varies by itself.
    private const double FewestTreated = 2.5;

    public VarianceRule Variance(SamplingFrame? frame) =>
        new JoinedClusters(frame, OfCluster, "regions of the map", Margin);

    public static MapRegions Of(Units units, int[] ofCluster)
    {
        int count = ofCluster.Max() + 1;
        var notice = new Notice(
            "map-regions",
            $"Treatment comes in patches, and outcomes may be alike as far as those reach. So the errors take the map as {count} independent regions."
        );
        double effective = Math.Min(Effective(units, ofCluster, 1), Effective(units, ofCluster, 0));
        Notice? few =
            effective < FewestTreated
                ? new Notice(
                    DoubtCodes.FewTreated,
                    $"The treated or the untreated lie in {effective.Rounded(2)} effective regions of the map, too few to tell an effect from "
                        + "whatever else sets those regions apart. No option can mend that: treatment must vary in more places."
                )
                : null;
        return new MapRegions(ofCluster, Messages.Join(Messages.Noticing(notice), Messages.Warning(few)));
    }

    /// <summary>Infinite for a side that has nobody, as a dose may have no untreated.</summary>
    private static double Effective(Units units, int[] ofCluster, int side)
    {
        double[] counts = new double[ofCluster.Max() + 1];
        foreach (var (unit, own) in units.Treated.Index())
            counts[ofCluster[units.Data.ClusterOf[unit]]] += own == side ? 1 : 0;
        bool isCompared = side == 1 || units.TreatedLevel is not null;
        return isCompared && counts.ContainsAnyExcept(0)
            ? Math.Pow(Kernels.Sum(counts), 2) / Kernels.Dot(counts, counts)
            : double.PositiveInfinity;
    }
}
