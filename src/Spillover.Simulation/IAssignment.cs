namespace Spillover.Simulation;

/// <summary>How a design's units come by their treatment.</summary>
internal interface IAssignment
{
    /// <summary>The column of what is assigned to whole clusters; null if nothing is.</summary>
    string? Column { get; }

    /// <summary>The lottery that an analysis declares, if this is one.</summary>
    Assignment Lottery => Assignment.Auto;

    /// <summary>Draws what is assigned to the clusters, and gives the way to draw each one's treatments in turn.</summary>
    (double[] ByCluster, Func<Cluster, int[]> Treat) Draw(Scenario design, Population population, RandomStream random);

    /// <summary>The number of policy values, and their true means in any cluster of this population.</summary>
    (int Count, Func<Cluster, OutcomeTable, IEnumerable<TrueValues>> Of) Truths(
        Scenario design,
        Population population,
        RunSettings settings,
        bool onlyMeanMatters
    );
}

/// <summary>Each unit's three means under one policy value, and the weight with which its cluster counts in each.</summary>
internal readonly record struct TrueValues(Means[] Values, Means Presence);
