namespace Spillover.Preparation;

/// <summary>The few ways in which the units depend on what is asked of them.</summary>
internal sealed record UnitNeeds
{
    /// <summary>Whether treatment was drawn for these very units, so that --strata names no survey's strata.</summary>
    public bool IsRandomised { get; init; }

    /// <summary>Whether the blocks in --strata may cut across clusters, and so are no part of the sampling frame.</summary>
    public bool HasCrossingBlocks { get; init; }

    /// <summary>Whether errors come from the design alone, so that no units need be independent.</summary>
    public bool NeedsNoIndependence { get; init; }

    /// <summary>Whether each cluster's weight, stratum and sampling unit are needed even in the plainest study.</summary>
    public bool NeedsFrame { get; init; }

    /// <summary>Whether the treatment taken is needed of neighbours too, and not only of the units that are measured.</summary>
    public bool CountsNeighboursUptake { get; init; }
}
