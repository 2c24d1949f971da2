namespace Spillover.Designs.Networks;

/// <summary>
/// Neighbours by links or by distance. With no cluster named, the connected components are the clusters; or if one holds most
/// units, each unit is a cluster, and they depend on each other.
/// </summary>
internal sealed class NetworkNeighbours : INeighbourRule
{
    private readonly AnalysisOptions _options;
    private readonly RunSettings _settings;
    private readonly RowLinks _links;
    private readonly bool _isConnected;

    public NetworkNeighbours(Selection selection, AnalysisOptions options, RunSettings settings)
    {
        _options = options;
        _settings = settings;
        bool isAsked = options.Connected || options.DependenceRange is not null || options.IsRedrawn;
        _links = RowLinks.Of(selection.Table, selection.Rows, options, isAsked || selection.Roles.Cluster is []);
        int rows = selection.Table.RowCount;
        bool isImplied =
            !isAsked && selection.Roles.Cluster is [] && 2L * _links.LargestComponent(rows) > selection.Rows.Length;
        _isConnected = isAsked || isImplied;
        ClusterKeys = selection.Roles.Cluster is [_, ..] named
            ? named
            : [_isConnected ? _links.UnitKeys() : _links.Components(rows, selection.Rows)];
        var implied = new Notice(
            "connected",
            "One connected component holds most units, so there are no independent clusters, and --connected is implied."
        );
        Messages = Messages.Join(_links.Messages, Messages.Noticing(isImplied ? implied : null));
    }

    public Column[] ClusterKeys { get; }

    public Messages Messages { get; }

    public Connected Connect(ClusteredData data)
    {
        var network = new LinkedNetwork(data, _links, _options, _isConnected);
        return new Connected(
            network.Neighbourhood,
            _options.ClusterFeatures.HasFlag(ClusterFeatures.Size) ? [] : [network.Neighbourhood.Size()],
            network.Inspect(),
            new NetworkDescription(network.Summarise(), _settings)
        )
        {
            Dependence =
                _isConnected && !_options.IsRedrawn
                    ? new NetworkDependence(data, network.Neighbourhood.Links, _links.Map, _options)
                    : null,
            Rings = network.Rings(),
        };
    }
}
