namespace Spillover.Estimators.Differences;

/// <summary>Bins of the periods since treatment or exposure, each named by its lower edge.</summary>
internal sealed class TimeBins
{
    private const int MostDrawn = 24;

    private static readonly int[] Widths = [2, 3, 4, 6, 12, 24];

    private readonly int[] _edges;

    /// <summary>
    /// Placebos are never pooled with effects, and times below the first edge get a bin of their own.
    /// </summary>
    private TimeBins(IEnumerable<int> edges, int[] times) =>
        _edges = [.. edges.Append(0).Append(Math.Min(times.Min(), edges.Min())).Distinct().Order()];

    /// <summary>With no edges given, each time is its own bin.</summary>
    public static TimeBins Of(IReadOnlyList<int> edges, int[] times) => new(edges.Count > 0 ? edges : times, times);

    /// <summary>Even bins that are few enough to draw; null if these already are.</summary>
    public TimeBins? ForFigure(int[] times)
    {
        if (times.DistinctBy(LowerEdge).Count() <= MostDrawn)
            return null;
        int[] Edges(int width) => [.. times.Select(time => (int)Math.Floor((double)time / width) * width).Distinct()];
        return new TimeBins(Edges(Array.Find(Widths, width => Edges(width).Length <= MostDrawn)), times);
    }

    public int LowerEdge(int since) => Array.FindLast(_edges, edge => edge <= since);
}
