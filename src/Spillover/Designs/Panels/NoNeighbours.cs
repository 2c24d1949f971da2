namespace Spillover.Designs.Panels;

/// <summary>A panel in which no unit is named as another's neighbour: exposure is given by a distance, or there is none.</summary>
internal sealed class NoNeighbours(Column[] clusterKeys) : INeighbourRule
{
    public Column[] ClusterKeys => clusterKeys;

    public Messages Messages => Messages.None;

    public static bool Applies(RunSettings settings) =>
        settings.Text(PanelSettings.Distance) is not null
        || Within(settings) == 0
        || (settings.HasOtherPeople && !settings.NamesNeighbours);

    public static double? Within(RunSettings settings) => settings.Number(PanelSettings.Within);

    public Neighbours Connect(ClusteredData data) =>
        new(new LinkedUnits(data, new Adjacency(data, [])), [], Messages.None)
        {
            Describe = (settings, _) => new NoNeighboursDescription(settings),
            LoneKeys = clusterKeys,
        };
}

internal sealed class NoNeighboursDescription(RunSettings settings) : INeighbourhoodDescription
{
    public string Interference =>
        (
            settings.Text(PanelSettings.Distance) is { } distance
                ? $"Treatment has no effect on a unit for which {distance} is over {NoNeighbours.Within(settings)?.Exact()}. "
            : settings.HasOtherPeople ? "No cluster's treatment affects another. "
            : "No unit's treatment affects another. "
        ) + (settings.Cluster.Count == 0 ? "Units are independent." : "Clusters are independent.");

    public string SizeName => LinkedUnits.SizeName;
}
