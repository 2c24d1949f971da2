using Spillover.Data;
using Spillover.Exposure;
using Spillover.Learning.Numerics;

namespace Spillover.Networks;

/// <summary>Links between a table's rows, before there are clusters, with an account of those dropped so far.</summary>
internal sealed class RowLinks(Func<int, string> nameOf)
{
    public List<long> Pairs { get; } = [];

    public OrderedDictionary<string, int> Dropped { get; } = [];

    /// <summary>How the table of links was understood, in words.</summary>
    public string? Reading { get; init; }

    public string? Sha256 { get; init; }

    /// <summary>Whether each pair stands for its reverse too.</summary>
    public bool IsUndirected { get; init; }

    public Remarks Remarks { get; init; } = Remarks.None;

    public void Drop(string reason) => Dropped[reason] = Dropped.GetValueOrDefault(reason) + 1;

    /// <summary>For options that give links or coordinates.</summary>
    public static RowLinks Of(Table table, int[] rows, AnalysisOptions options) =>
        options.HasLinks
            ? new LinkMatcher(table, options).Match(rows)
            : new Proximity(table[options.Coordinates[0]], table[options.Coordinates[1]], options.Radius ?? 0).Links(
                rows
            );

    /// <summary>
    /// The connected components, each named by the least of its units' names so that the order of rows cannot matter.
    /// </summary>
    public Column Components(int rowCount, int[] rows)
    {
        int[] parents = Kernels.Sequence(rowCount);
        int Root(int row)
        {
            while (parents[row] != row)
                row = parents[row] = parents[parents[row]];

            return row;
        }

        foreach (var (row, neighbour) in Pairs.Select(Adjacency.Ends))
            parents[Root(row)] = Root(neighbour);

        string?[] names = new string?[rowCount];
        foreach (int row in rows)
        {
            string name = nameOf(row);
            names[Root(row)] = names[Root(row)] is { } least && string.CompareOrdinal(least, name) < 0 ? least : name;
        }

        return Column.OfText("component", Enumerable.Range(0, rowCount).Select(row => names[Root(row)]));
    }
}
