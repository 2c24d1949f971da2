using Spillover.Data;
using Spillover.Options;
using Spillover.Preparation;

namespace Spillover.Networks;

/// <summary>Neighbours by links or by distance. With no cluster named, the connected components are the clusters.</summary>
internal sealed class NetworkNeighbours(Selection selection, AnalysisOptions options, RunSettings settings)
    : INeighbourRule
{
    private readonly RowLinks _links = RowLinks.Of(selection.Table, selection.Rows, options);

    public Column[] ClusterKeys =>
        selection.Roles.Cluster is []
            ? [_links.Components(selection.Table.RowCount, selection.Rows)]
            : selection.Roles.Cluster;

    public Remarks Remarks => _links.Remarks;

    public Connected Connect(ClusteredData data)
    {
        var network = new NetworkDesign(data, _links);
        return new Connected(
            network.Neighbourhood,
            options.ClusterFeatures.HasFlag(ClusterFeatures.Size) ? [] : [network.Neighbourhood.Size()],
            network.Inspect(clustersAreComponents: selection.Roles.Cluster is []),
            new NetworkDescription(network.Summarise(), settings)
        );
    }
}
