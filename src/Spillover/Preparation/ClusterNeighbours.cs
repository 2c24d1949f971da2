namespace Spillover.Preparation;

/// <summary>The paper's rule: a unit's neighbours are the rest of its cluster.</summary>
internal sealed class ClusterNeighbours(Selection selection, RunSettings settings) : INeighbourRule
{
    public Column[] ClusterKeys => selection.Roles.Cluster;

    public Messages Messages => Messages.None;

    public Connected Connect(ClusteredData data) =>
        Array.Find(data.Clusters, cluster => cluster.Size > Limits.ClusterSize) is { } large
        && data.Clusters.Length > 1
        && settings.Estimator != Estimator.Regression
            ? throw new InputException(
                $"Cluster {large.Id.Quoted()} has {large.Size.Grouped()} units, and "
                    + $"the limit is {Limits.ClusterSize.Grouped()}. "
                    + "Check --cluster, or use a finer grouping."
            )
            : new Connected(
                new WholeCluster(data),
                Omitted(data),
                Messages.None,
                new WholeClusterDescription(settings)
            );

    private Feature[] Omitted(ClusteredData data) =>
        settings.Estimator != Estimator.Efficient
        || settings.List(DataSettings.Features)?.Contains("size") == true
        || Array.TrueForAll(data.Clusters, cluster => cluster.Size == data.Clusters[0].Size)
            ? []
            : [new WholeCluster(data).Size()];
}

internal sealed class WholeClusterDescription(RunSettings settings) : INeighbourhoodDescription
{
    public string Interference =>
        "No interference between clusters: a unit's outcome depends on treatments within its own "
        + $"{string.Join('/', settings.Cluster)} only{(settings.DeclaresLottery ? "" : ", and clusters are independent")}.";

    public string SizeName => WholeCluster.SizeName;
}
