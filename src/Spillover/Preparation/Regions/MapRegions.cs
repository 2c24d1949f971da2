using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace Spillover.Preparation.Regions;

/// <summary>What the pattern of treatment on a map means for the errors.</summary>
/// <param name="OfCluster">The regions that are taken as independent; null where the clusters or the dependent pairs hold the pattern.</param>
/// <param name="Messages">What there is to say of them.</param>
internal sealed record MapRegions(int[]? OfCluster, Messages Messages)
{
    // Threshold: Errors by region are raised by this factor, since the regions' borders cut through patches. Without it, intervals
    // on real counties covered 94%, and 87% at worst.
    private const double Margin = 1.1;

    // Threshold: The treated, or the untreated, in fewer effective regions are `few-treated`, since nothing then shows how
    // much such a region varies by itself.
    private const double FewestTreated = 2.5;

    // Threshold: For that count a region is at least this share of the map, since outcomes are often alike so far.
    private const double SmallestRegion = 1.0 / 16;

    // Threshold: Distances are taken among so many units, whose pairs are enough to give a share.
    private const int Sampled = 200;

    /// <summary>Null off a map, and in a lottery.</summary>
    public static MapRegions? Of(Units units)
    {
        if (units.Neighbours.PlaceOf is not { } placeOf || units.Selection.Needs.IsRandomised)
            return null;
        int[]? ofCluster = new TreatmentReach(units, placeOf).Regions();
        int? count = ofCluster?.Max() + 1;
        Notice? notice = count is null
            ? null
            : new Notice(
                "map-regions",
                $"Treatment comes in patches, and outcomes may be alike as far as those reach. So the errors take the map as {count} independent regions."
            );
        double reach = ArrayStatistics.QuantileInplace(
            SquaredDistances(units, Kernels.Sequence(units.Data.UnitCount)),
            Math.Max(SmallestRegion, 1.0 / count ?? 0)
        );
        double effective = Math.Min(
            Effective(units, ofCluster, reach, side: 1),
            Effective(units, ofCluster, reach, side: 0)
        );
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

    public VarianceRule? Variance(SamplingFrame? frame) =>
        OfCluster is null ? null : new JoinedClusters(frame, OfCluster, "regions of the map", Margin);

    /// <summary>
    /// One over the chance that two units of a side lie in one region, or within a region's reach if that is likelier: a border
    /// may cut a lone patch in four.
    /// </summary>
    private static double Effective(Units units, int[]? ofCluster, double reach, int side)
    {
        int[] treated = units.Treated;
        int[] members = Array.FindAll(Kernels.Sequence(treated.Length), unit => treated[unit] == side);
        // A dose need have no untreated.
        if (side == 0 && units.TreatedLevel is null)
            return double.PositiveInfinity;
        double together = ofCluster is null
            ? 0
            : members
                .CountBy(unit => ofCluster[units.Data.ClusterOf[unit]])
                .Sum(region => Math.Pow((double)region.Value / members.Length, 2));
        return 1
            / Math.Max(
                together,
                SquaredDistances(units, members)
                    .Select(distance => distance < reach ? 1.0 : 0)
                    .DefaultIfEmpty()
                    .Average()
            );
    }

    /// <summary>Between the pairs of an even sample of these units.</summary>
    private static double[] SquaredDistances(Units units, int[] among)
    {
        double[][] places =
        [
            .. among
                .Where((_, place) => place % (1 + among.Length / Sampled) == 0)
                .Select(units.Neighbours.PlaceOf!)
                .OfType<double[]>(),
        ];
        return [.. places.SelectMany((own, place) => places.Take(place).Select(other => Distance.SSD(own, other)))];
    }
}
