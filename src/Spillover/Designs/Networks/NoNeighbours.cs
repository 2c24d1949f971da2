namespace Spillover.Designs.Networks;

/// <summary>No unit is named as another's neighbour: exposure is given, or there is none. Any places serve for the errors alone.</summary>
internal sealed class NoNeighbours : INeighbourRule
{
    private readonly Proximity? _map;

    public NoNeighbours(Selection selection)
    {
        AnalysisOptions options = selection.Options;
        _map = options.Coordinates.Count > 0 ? Proximity.Of(selection.Table, options) : null;
        _map?.RequireSound(selection.Rows);
        ClusterKeys = selection.Roles.Cluster is [_, ..] named
            ? named
            : [options is { Period: not null, Id: { } id } ? selection.Table[id] : _map!.UnitKeys()];
    }

    public Column[] ClusterKeys { get; }

    public Messages Messages => Messages.None;

    public static bool Applies(RunSettings settings) =>
        settings.Text(PanelSettings.Distance) is not null
        || Within(settings) == 0
        || (settings.HasOtherPeople && !settings.NamesNeighbours);

    public static double? Within(RunSettings settings) => settings.Number(PanelSettings.Within);

    public Neighbours Connect(ClusteredData data) =>
        new(new LinkedUnits(data, new Adjacency(data, [])), Messages.None)
        {
            Describe = (settings, _) => new NoNeighboursDescription(settings),
            LoneKeys = ClusterKeys,
            PlaceOf = _map?.PlacesOf(data),
        };
}

internal sealed class NoNeighboursDescription(RunSettings settings) : INeighbourhoodDescription
{
    public string Interference =>
        (
            settings.Text(PanelSettings.Distance) is { } distance
                ? $"Treatment has no effect on a unit for which {distance} is over {NoNeighbours.Within(settings)?.Exact()}."
            : settings.HasOtherPeople ? "No cluster's treatment affects another."
            : "No unit's treatment affects another."
        );

    public string Independence =>
        settings.Cluster.Count == 0 ? " Units are independent." : " Clusters are independent.";

    public string SizeName => LinkedUnits.SizeName;
}
