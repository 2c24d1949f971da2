using System.Collections;

namespace Spillover.Designs.Networks;

/// <summary>
/// Refuses a study in which nearly all units depend on all, since it has one effective cluster and no variance. A sample
/// of the units shows that, before the work that would be wasted.
/// </summary>
internal static class TotalDependence
{
    // Threshold: A study is refused where this share of the pairs depend on each other, since nothing is left to
    // compare.
    private const double NearlyAll = 0.9;
    private const int SampledUnits = 64;
    private const int SampledPlaces = 256;

    /// <summary>Each call adds the clusters that depend on one, perhaps several times.</summary>
    public static void Check(ClusteredData data, Action<int, List<int>> addDependent, AnalysisOptions options)
    {
        int[] sampled = Sample(data.UnitCount, SampledUnits);
        int[] marks = new int[data.Clusters.Length];
        List<int> found = [];
        double pairs = 0;
        foreach (int unit in sampled)
        {
            found.Clear();
            addDependent(data.ClusterOf[unit], found);
            foreach (int other in found)
            {
                pairs += marks[other] == unit + 1 ? 0 : data.Clusters[other].Size;
                marks[other] = unit + 1;
            }
        }

        Check(pairs / sampled.Length / data.UnitCount, options);
    }

    /// <summary>
    /// The same before a map's links are made. Only the sampled rows count as common neighbours, so the share is too
    /// low if anything.
    /// </summary>
    public static void Check(Proximity map, int[] rows, AnalysisOptions options)
    {
        int[] sampled = Array.ConvertAll(Sample(rows.Length, SampledPlaces), place => rows[place]);
        BitArray[] neighbours = map.Nearness(sampled, options.Radius ?? 0);
        double pairs = 0;
        foreach (var (place, dependent) in map.Nearness(sampled, options.DependenceRange ?? 0).Index())
        {
            foreach (int common in Enumerable.Range(0, sampled.Length).Where(neighbours[place].Get))
                dependent.Or(neighbours[common]);
            pairs += Enumerable.Range(0, sampled.Length).Count(dependent.Get);
        }

        Check(pairs / sampled.Length / sampled.Length, options);
    }

    /// <summary>Evenly spaced, so that rows sorted by place are sampled across the whole map.</summary>
    private static int[] Sample(int count, int most) =>
        count <= most
            ? Kernels.Sequence(count)
            : Array.ConvertAll(Kernels.Sequence(most), place => (int)((place + 0.5) * count / most));

    private static void Check(double share, AnalysisOptions options)
    {
        if (!(share >= NearlyAll))
            return;
        double reach = options.HasLinks ? 2 : 2 * options.Radius ?? 0;
        string cure =
            options.DependenceRange > reach ? "Give a smaller --dependence-range."
            : options.HasLinks
                ? "Leave out the links to any hub that most units name, or keep each unit's closest ties."
            : $"Give a smaller --radius, which is in {(options.Planar ? "the unit of the coordinates" : "metres")}.";
        throw new InputException(
            $"About {share.Percent()} of all pairs of units depend on each other, so the study is in effect one "
                + $"cluster, and no standard error can be had. {cure} If treatment was randomised, say how "
                + "with --assignment, which needs no independent units."
        );
    }
}
