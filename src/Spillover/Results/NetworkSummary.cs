namespace Spillover.Results;

/// <summary>
/// The links that were used and those that were not. Neighbours counts the units with none, one, two and so on.
/// </summary>
internal sealed record NetworkSummary(
    string? LinksSha256,
    int Links,
    DroppedLinks[] Dropped,
    int[] Neighbours,
    Sketch[] Sketches
)
{
    public override string ToString() =>
        $"{Links.Counted("link")}: units have {((double)Links / Neighbours.Sum()).Rounded()} neighbours "
        + $"on average and at most {(Neighbours.Length - 1).Grouped()}, "
        + $"and {Neighbours[0].Grouped()} have none.";
}

internal sealed record DroppedLinks(string Reason, int Links);

/// <summary>One cluster's network, to be drawn: each unit's treatment and neighbours.</summary>
internal sealed record Sketch(string Cluster, int[] Treatment, int[][] Neighbours);
