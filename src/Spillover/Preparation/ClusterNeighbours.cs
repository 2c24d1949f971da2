namespace Spillover.Preparation;

/// <summary>The paper's rule: a unit's neighbours are the rest of its cluster.</summary>
internal sealed class ClusterNeighbours(Selection selection) : INeighbourRule
{
    public Column[] ClusterKeys => selection.Roles.Cluster;

    public Messages Messages => Messages.None;

    public Neighbours Connect(ClusteredData data) =>
        new(new WholeCluster(data), Messages.None)
        {
            Describe = (settings, _) => new WholeClusterDescription(settings),
            RequireSummable = () =>
                Array.Find(data.Clusters, cluster => cluster.Size > Limits.ClusterSize) is { } large
                    ? throw new InputException(
                        $"Cluster {large.Id.Quoted()} has {large.Size.Grouped()} units, and the limit is {Limits.ClusterSize.Grouped()}. Check --cluster, or use a finer grouping."
                    )
                    : null,
        };
}

internal sealed class WholeClusterDescription(RunSettings settings) : INeighbourhoodDescription
{
    public string Interference =>
        "No interference between clusters: a unit's outcome depends on treatments within its own "
        + $"{string.Join('/', settings.Cluster)} only{(settings.DeclaresLottery ? "" : ", and clusters are independent")}.";

    public string SizeName => WholeCluster.SizeName;
}
