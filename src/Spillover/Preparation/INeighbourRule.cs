using Spillover.Data;
using Spillover.Neighbourhoods;
using Spillover.Results;

namespace Spillover.Preparation;

/// <summary>Says whose treatment affects whom, and with that which units are independent of each other.</summary>
internal interface INeighbourRule
{
    /// <summary>The columns that together identify a cluster.</summary>
    Column[] ClusterKeys { get; }

    /// <summary>What it found in reading its inputs.</summary>
    Remarks Remarks { get; }

    Connected Connect(ClusteredData data);
}

/// <summary>The neighbourhood of units that are laid out by cluster, and any variables of it that may confound.</summary>
internal sealed record Connected(
    INeighbourhood Neighbourhood,
    Feature[] OmittedVariables,
    Remarks Remarks,
    INeighbourhoodDescription Description
);
