using Spillover.Data;
using Spillover.Neighbourhoods;
using Spillover.Options;
using Spillover.Results;

namespace Spillover.Preparation;

/// <summary>The validated units, with their neighbours and all that the models adjust for.</summary>
internal sealed record Sample(
    Selection Selection,
    ClusteredData Data,
    INeighbourhood Neighbourhood,
    Covariates Covariates,
    DataSummary Summary,
    Remarks Remarks
)
{
    /// <summary>The same covariates without the benchmark's; null if there is no benchmark.</summary>
    public required Covariates? BenchmarkCovariates { get; init; }

    /// <summary>Each cluster's fold, from 0, if they were given.</summary>
    public required int[]? GivenFolds { get; init; }

    /// <summary>Variables that no model sees, though they may confound.</summary>
    public required IReadOnlyList<Feature> OmittedVariables { get; init; }

    public required INeighbourhoodDescription Neighbours { get; init; }

    /// <summary>Where neighbours cross clusters, the pairs of clusters that depend on each other, and who lies further off.</summary>
    public IReach? Reach { get; init; }

    /// <summary>The neighbourhood by distance, from the innermost ring; empty if it is not divided.</summary>
    public IReadOnlyList<(double Outer, INeighbourhood Neighbours)> Rings { get; init; } = [];

    /// <summary>The only units that the policy can speak of; null for all.</summary>
    public bool[]? Averaged { get; init; }

    public ColumnRoles Roles => Selection.Roles;

    public int FoldCount(AnalysisOptions options) => GivenFolds?.Max() + 1 ?? options.FoldCount;
}
