using System.Runtime.InteropServices;

namespace Spillover.Simulation.Networks;

/// <summary>Units scattered over a square that grows with their number, so that so many lie within the radius on average.</summary>
internal sealed class RandomMap(double meanNeighbours, double radius) : INeighbourPlan
{
    public bool HasLinks => false;

    public bool IsConnected => true;

    public double RowsPerUnit => Math.Max(1, meanNeighbours);

    public double Work(SizeDistribution sizes) => 8 * meanNeighbours;

    public AnalysisOptions Declare(AnalysisOptions options) =>
        options with
        {
            Connected = true,
            Coordinates = ["east", "north"],
            Planar = true,
            Radius = radius,
        };

    public (INeighbourhood Neighbourhood, Func<Table?> Links, Column[] Places) Draw(
        ClusteredData data,
        Func<ulong> seed
    )
    {
        var random = new RandomStream(seed());
        double side = radius * Math.Sqrt(Math.PI * data.UnitCount / meanNeighbours);
        AnalysisOptions options = Declare(Setting.Blank);
        Column[] places =
        [
            .. options.Coordinates.Select(name =>
                Column.OfNumbers(name, data.SourceRows.Select(_ => side * random.NextUniform()))
            ),
        ];
        List<long> pairs = new Proximity(places[0], places[1], options).Links(data.SourceRows).Pairs;
        pairs.Sort();
        return (new LinkedUnits(data, new Adjacency(data, CollectionsMarshal.AsSpan(pairs))), () => null, places);
    }
}
