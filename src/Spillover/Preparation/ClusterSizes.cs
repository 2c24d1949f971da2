namespace Spillover.Preparation;

/// <summary>Finds clusters whose sizes quietly change the question.</summary>
internal static class ClusterSizes
{
    // Threshold: A greater share of clusters with one unit is `mostly-alone`, since they say nothing of spillover.
    private const double MostAlone = 0.25;

    public static Check MostlyAlone { get; } = Check.MarkingNone("mostly-alone");

    public static Notice? FindAlone(ClusteredData data, bool rowsWereDropped)
    {
        int alone = data.Clusters.Count(cluster => cluster.Size == 1);
        if (alone <= MostAlone * data.Clusters.Length)
            return null;
        if (alone == data.Clusters.Length)
        {
            return MostlyAlone.Raise(
                "Every cluster has one unit, so no one has neighbours and spillovers "
                    + "are zero by construction. Check --cluster."
            );
        }

        return MostlyAlone.Raise(
            $"{((double)alone / data.Clusters.Length).Percent()} of the clusters ({alone.Grouped()} "
                + $"of {data.Clusters.Length.Grouped()}) have one unit. "
                + "With no neighbours they have no spillover, which dilutes the spillover effects. To "
                + "ask about units with neighbours, add --where 'N >= 2'"
                + (
                    rowsWereDropped
                        ? ", in a file without the rows that are left out here, since N counts those too."
                        : "."
                ),
            new Remedy(options =>
                options with
                {
                    Where = options.Where is { } where ? $"({where}) and N >= 2" : "N >= 2",
                }
            )
        );
    }

    public static Notice? Giant(ClusteredData data) =>
        data.Giants is [var largest, ..] giants
            ? new Notice(
                "giant-cluster",
                $"{(giants.Length > 1 ? $"{giants.Length} clusters are" : "One cluster is")} far larger than the rest, with "
                    + $"{largest.Size.Grouped()} of the {data.UnitCount.Counted("unit")}"
                    + $"{(giants.Length > 1 ? " in the first" : "")}. It dominates the fitted "
                    + "models, but is left out of the test of dependence. "
                    + "Check that it is one cluster, and not a code for an unknown one."
            )
            {
                Particulars = giants.Select(giant => giant.Id.Quoted()).Listed(4),
            }
            : null;
}
