namespace Spillover.Simulation;

/// <summary>Who affects whom in a design.</summary>
internal interface INeighbourPlan
{
    /// <summary>Whether a data set comes with a table of links.</summary>
    bool HasLinks { get; }

    /// <summary>Whether neighbours cross clusters.</summary>
    bool IsConnected => false;

    /// <summary>
    /// The number of units, where they are the user's own; each is then a cluster.
    /// </summary>
    int? FixedUnits => null;

    /// <summary>The options with whatever they need to find the same neighbours, other than the links.</summary>
    AnalysisOptions Declare(AnalysisOptions options) => options;

    /// <summary>The cost of one unit's exact sums, in cells of an outcome table.</summary>
    double Work(SizeDistribution sizes);

    /// <summary>The rows that the largest table has for each unit.</summary>
    double RowsPerUnit { get; }

    /// <summary>The neighbours, and the way to write them as links. The seed is asked for only if it is needed.</summary>
    (INeighbourhood Neighbourhood, Func<Table?> Links, Column[] Places) Draw(ClusteredData data, Func<ulong> seed);
}

internal sealed class WholeClusters : INeighbourPlan
{
    public bool HasLinks => false;

    public double RowsPerUnit => 1;

    public double Work(SizeDistribution sizes) => sizes.Largest;

    public (INeighbourhood Neighbourhood, Func<Table?> Links, Column[] Places) Draw(
        ClusteredData data,
        Func<ulong> seed
    ) => (new WholeCluster(data), () => null, []);
}
