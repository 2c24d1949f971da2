namespace Spillover.Preparation;

/// <summary>Says whose treatment affects whom, and with that which units are independent of each other.</summary>
internal interface INeighbourRule
{
    /// <summary>The columns that together identify a cluster.</summary>
    Column[] ClusterKeys { get; }

    /// <summary>What it found in reading its inputs.</summary>
    Messages Messages { get; }

    Neighbours Connect(ClusteredData data);
}

/// <summary>The neighbourhood of units that are laid out by cluster.</summary>
internal sealed record Neighbours(INeighbourhood Neighbourhood, Messages Messages)
{
    /// <summary>From the run's settings, and from who is treated.</summary>
    public required Func<RunSettings, int[], INeighbourhoodDescription> Describe { get; init; }

    /// <summary>Where nobody is meant to have a neighbour, the columns that tell the independent units apart.</summary>
    public Column[]? LoneKeys { get; init; }

    /// <summary>Each unit's place, on axes of one scale, or null for one that has none. It is null itself off a map.</summary>
    public Func<int, double[]?>? PlaceOf { get; init; }

    /// <summary>How many units are nobody's neighbours only for want of a place.</summary>
    public int WithoutPlace { get; init; }

    /// <summary>Refuses neighbourhoods that are too large to sum over exactly, and says what such sums round.</summary>
    public Func<Notice?> RequireSummable { get; init; } = () => null;

    /// <summary>Where neighbours cross clusters, the pairs of clusters that depend on each other, and who lies further off.</summary>
    public IDependenceRange? Dependence { get; init; }

    /// <summary>The neighbourhood by distance, from the innermost ring; empty if it is not divided.</summary>
    public IReadOnlyList<(double Outer, INeighbourhood Neighbours)> Rings { get; init; } = [];
}

/// <summary>How far dependence goes, where there are no independent clusters.</summary>
internal interface IDependenceRange
{
    Dependents Dependents { get; }

    /// <summary>The range that those are taken to, and one and a half times and twice that.</summary>
    double[] Ranges { get; }

    /// <summary>A way, for one thread, to add to a list the clusters that depend on one, perhaps several times.</summary>
    Action<int, List<int>> DependentOn();

    /// <summary>The same for the clusters that come within this range of one.</summary>
    Action<int, List<int>> Within(double range);
}
