namespace Spillover.Input.Tables;

/// <summary>What a file of neighbours, or a client's graph, says of the labels in its links.</summary>
/// <param name="Units">How many units it was made from.</param>
/// <param name="Key">The column that it took its labels from, if it names one.</param>
internal sealed record LinkLabels(int Units, string? Key = null)
{
    /// <summary>The label of its first unit, 0 or 1, where the labels do no more than count the units; otherwise null.</summary>
    public int? CountsFrom { get; init; }
}
