using Spillover.Data;
using Spillover.Exposure;
using Spillover.Neighbourhoods;
using Spillover.Options;
using Spillover.Preparation;
using Spillover.Results;

namespace Spillover.Panels;

/// <summary>A panel in which no unit is named as another's neighbour: exposure is given by a distance, or there is none.</summary>
internal sealed class NoNeighbours(Column[] clusterKeys, RunSettings settings) : INeighbourRule
{
    public Column[] ClusterKeys => clusterKeys;

    public Remarks Remarks => Remarks.None;

    public static bool Applies(RunSettings settings) =>
        settings.Text(PanelSettings.Distance) is not null || Within(settings) == 0;

    public static double? Within(RunSettings settings) => settings.Number(PanelSettings.Reach);

    public Connected Connect(ClusteredData data) =>
        new(new LinkedUnits(data, new Adjacency(data, [])), [], Remarks.None, new NoNeighboursDescription(settings));
}

internal sealed class NoNeighboursDescription(RunSettings settings) : INeighbourhoodDescription
{
    public string Interference =>
        (
            settings.Text(PanelSettings.Distance) is { } distance
                ? $"Treatment has no effect on a unit for which {distance} is over {NoNeighbours.Within(settings)?.Exact()}. "
                : "No unit's treatment affects another. "
        ) + (settings.Cluster.Count == 0 ? "Units are independent." : "Clusters are independent.");

    public string SizeName => LinkedUnits.SizeName;
}
