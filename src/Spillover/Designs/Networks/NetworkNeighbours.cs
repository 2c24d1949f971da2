namespace Spillover.Designs.Networks;

/// <summary>
/// Neighbours by links or by distance. With no cluster named, the connected components are the clusters; or if one holds most
/// units, each unit is a cluster, and they depend on each other.
/// </summary>
internal sealed class NetworkNeighbours : INeighbourRule
{
    private readonly AnalysisOptions _options;
    private readonly UnitNeeds _needs;

    private readonly RowLinks _links;
    private readonly bool _isConnected;

    public NetworkNeighbours(Selection selection, Column treatment, string[] usedColumns)
    {
        AnalysisOptions options = _options = selection.Options;
        _needs = selection.Needs;

        bool isAsked = options.Connected || options.DependenceRange is not null || _needs.NeedsNoIndependence;
        _links = RowLinks.Of(
            selection.Table,
            selection.Rows,
            options,
            usedColumns,
            refusesOnePiece: !_needs.IsRandomised && (isAsked || selection.Roles.Cluster is [])
        );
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
        Notice? unplaced = _links.Map is { } map
            ? SelectiveLoss.OfPlaces(treatment, [.. selection.Rows, .. selection.IncompleteRows], map.IsPlaced)
            : null;
        Messages = Messages.Join(
            _links.Messages,
            Messages.Noticing(isImplied ? implied : null),
            Messages.Warning(unplaced)
        );
    }

    public Column[] ClusterKeys { get; }

    public Messages Messages { get; }

    public Neighbours Connect(ClusteredData data)
    {
        var network = new LinkedNetwork(data, _links, _options, _isConnected);
        return new Neighbours(network.Neighbourhood, network.Inspect())
        {
            Describe = (settings, treated) => new NetworkDescription(network.Summarise(treated), settings),
            RequireSummable = network.RequireSummable,
            Dependence =
                _isConnected && !_needs.NeedsNoIndependence
                    ? new NetworkDependence(
                        data,
                        network.Neighbourhood.Links,
                        _links.Map,
                        _options,
                        refusesOnePiece: !_needs.IsRandomised
                    )
                    : null,
            Rings = network.Rings(),
            PlaceOf = _links.Map?.PlacesOf(data),
            WithoutPlace = _links.Map is { } map ? data.SourceRows.Count(row => !map.IsPlaced(row)) : 0,
        };
    }
}
