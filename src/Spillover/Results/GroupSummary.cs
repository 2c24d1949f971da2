namespace Spillover;

/// <summary>The size of one group.</summary>
public sealed record GroupSummary
{
    internal GroupSummary() { }

    /// <summary>Its level.</summary>
    public string Group { get; internal init; } = "";

    /// <summary>Its units of positive weight.</summary>
    public int Units { get; internal init; }

    /// <summary>The clusters that they lie in.</summary>
    public int Clusters { get; internal init; }
}
