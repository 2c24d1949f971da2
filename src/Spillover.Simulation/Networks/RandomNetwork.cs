using System.Runtime.InteropServices;

namespace Spillover.Simulation.Networks;

/// <summary>A network in which each unit names a Poisson number of others at random, in its cluster or anywhere.</summary>
internal sealed class RandomNetwork(double meanNeighbours, bool isConnected) : INeighbourPlan
{
    public bool HasLinks => true;

    public bool IsConnected => isConnected;

    public AnalysisOptions Declare(AnalysisOptions options) => options with { Connected = isConnected };

    public double RowsPerUnit => Math.Max(1, meanNeighbours);

    public double Work(SizeDistribution sizes) => 8 * meanNeighbours;

    public (INeighbourhood Neighbourhood, Func<Table?> Links, Column[] Places) Draw(
        ClusteredData data,
        Func<ulong> seed
    )
    {
        LinkedUnits network = Link(data, new RandomStream(seed()));
        return (network, () => AsTable(data, network.Links), []);
    }

    private LinkedUnits Link(ClusteredData data, RandomStream random)
    {
        List<long> pairs = [];
        SortedSet<int> named = [];
        foreach (Cluster cluster in data.Clusters)
        {
            var (first, size) = isConnected ? (0, data.UnitCount) : (cluster.Start, cluster.Size);
            for (int unit = cluster.Start; unit < cluster.Start + cluster.Size; unit++)
            {
                int count = Math.Min(size - 1, Distribution.PoissonQuantile(random.NextUniform(), meanNeighbours));
                named.Clear();
                while (named.Count < count)
                {
                    int other = first + (int)(random.NextUniform() * (size - 1));
                    named.Add(other < unit ? other : other + 1);
                }

                pairs.AddRange(named.Select(other => Adjacency.Pair(unit, other)));
            }
        }

        return new LinkedUnits(data, new Adjacency(data, CollectionsMarshal.AsSpan(pairs)));
    }

    /// <summary>A unit's id is its row, from 1.</summary>
    public static Table AsTable(ClusteredData data, Adjacency links)
    {
        List<double> units = [];
        List<double> neighbours = [];
        for (int unit = 0; unit < data.UnitCount; unit++)
        {
            foreach (int member in links.Of(unit))
            {
                units.Add(unit + 1);
                neighbours.Add(data.Clusters[data.ClusterOf[unit]].Start + member + 1);
            }
        }

        return new Table(Column.OfNumbers(Scenario.IdColumn, units), Column.OfNumbers("neighbour", neighbours));
    }
}
