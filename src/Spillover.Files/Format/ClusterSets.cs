using System.Diagnostics.CodeAnalysis;

namespace Spillover.Files.Format;

/// <summary>The lists of clusters that some of a run's series are kept for. Each is saved once, and named by its place.</summary>
internal sealed class ClusterSets(int clusters, int[][] sets)
{
    public int[][] All => sets;

    public static ClusterSets Of(int clusters, IEnumerable<ClusterValues> series) =>
        new(clusters, [.. series.Select(values => values.Members).OfType<int[]>().Distinct()]);

    public int? PlaceOf(ClusterValues values) => values.Members is null ? null : Array.IndexOf(sets, values.Members);

    [return: NotNullIfNotNull(nameof(values))]
    public SeriesRecord? Describe(ClusterValues? values) =>
        values is null
            ? null
            : new(
                PlaceOf(values),
                values.Count == clusters ? null : values.Count,
                values.OfSums is var (estimate, size) ? new(estimate, size) : null
            );

    /// <summary>Each call of <paramref name="next"/> gives so many more values.</summary>
    [return: NotNullIfNotNull(nameof(series))]
    public ClusterValues? Read(SeriesRecord? series, Func<int, double[]> next)
    {
        if (series is null)
            return null;
        int[]? members = series.Among is { } place ? sets[place] : null;
        return new ClusterValues(series.Length ?? clusters, members, next(members?.Length ?? series.Length ?? clusters))
        {
            OfSums = series.OfSums is var (estimate, size) ? new(estimate, size) : null,
        };
    }
}
