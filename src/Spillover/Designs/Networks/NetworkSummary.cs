namespace Spillover;

/// <summary>The links that were used, and those that were not.</summary>
public sealed record NetworkSummary
{
    internal NetworkSummary() { }

    /// <summary>The hash of the file of links, if they came from one.</summary>
    public string? LinksSha256 { get; internal init; }

    /// <summary>How the table of links was understood, in words; null if the neighbours come from coordinates.</summary>
    public string? Reading { get; internal init; }

    /// <summary>The number used, counting each direction.</summary>
    public int Links { get; internal init; }

    /// <summary>The others, by reason.</summary>
    public IReadOnlyList<DroppedLinks> Dropped { get; internal init; } = [];

    /// <summary>The number of units with no neighbour, with one, with two and so on.</summary>
    public IReadOnlyList<int> Neighbours { get; internal init; } = [];

    /// <summary>Whether it is one connected piece, with no independent clusters.</summary>
    public bool IsConnected { get; internal init; }

    /// <summary>The greatest number of units that have the same neighbour; null unless it is one connected piece.</summary>
    internal int? MostNamed { get; init; }

    /// <summary>Some units' places; null unless a map was asked for.</summary>
    internal MapPoint[]? Map { get; init; }
}

internal sealed record MapPoint(double X, double Y, bool IsTreated, bool IsExposed);

/// <summary>The links that were left out for one reason.</summary>
public sealed record DroppedLinks
{
    internal DroppedLinks() { }

    /// <summary>The reason, in words.</summary>
    public string Reason { get; internal init; } = "";

    /// <summary>Their number.</summary>
    public int Links { get; internal init; }
}
