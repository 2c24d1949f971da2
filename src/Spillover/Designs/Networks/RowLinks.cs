namespace Spillover.Designs.Networks;

/// <summary>Links between a table's rows, before there are clusters, with an account of those dropped so far.</summary>
internal sealed class RowLinks(Func<int, string> nameOf)
{
    public List<long> Pairs { get; } = [];

    /// <summary>One for each pair, if links have weights or distances; otherwise empty.</summary>
    public List<LinkValues> Values { get; } = [];

    /// <summary>The places that the links were found from, if they were.</summary>
    public Proximity? Map { get; init; }

    /// <summary>A column that tells all units apart, whatever the order of the rows.</summary>
    public required Func<Column> UnitKeys { get; init; }

    public OrderedDictionary<string, int> Dropped { get; } = [];

    /// <summary>The first few ids in the links that no unit of the analysis has.</summary>
    public List<string> Unmatched { get; } = [];

    /// <summary>How the table of links was understood, in words.</summary>
    public string? Reading { get; init; }

    public string? Sha256 { get; init; }

    /// <summary>Whether each pair stands for its reverse too.</summary>
    public bool IsUndirected { get; init; }

    /// <summary>Whether neither the user nor their layout says that they run one way.</summary>
    public bool MayBeUndirected { get; init; }

    public Messages Messages { get; init; } = Messages.None;

    public void Drop(string reason) => Dropped[reason] = Dropped.GetValueOrDefault(reason) + 1;

    /// <summary>For options that give links or coordinates.</summary>
    public static RowLinks Of(
        Table table,
        int[] rows,
        AnalysisOptions options,
        string[] usedColumns,
        bool refusesOnePiece = false
    ) =>
        options.HasLinks
            ? new LinkMatcher(table, options, usedColumns).Match(rows)
            : Proximity.Of(table, options).Links(rows, refusesOnePiece);

    /// <summary>
    /// The connected components, each named by the least of its units' names so that the order of rows cannot matter.
    /// </summary>
    public Column Components(int rowCount, int[] rows)
    {
        int[] roots = Roots(rowCount);
        int Root(int row) => roots[row];

        string?[] names = new string?[rowCount];
        foreach (int row in rows)
        {
            string name = nameOf(row);
            names[Root(row)] = names[Root(row)] is { } least && string.CompareOrdinal(least, name) < 0 ? least : name;
        }

        return Column.OfText("component", Enumerable.Range(0, rowCount).Select(row => names[Root(row)]));
    }

    public int LargestComponent(int rowCount)
    {
        int[] sizes = new int[rowCount];
        foreach (int root in Roots(rowCount))
            sizes[root]++;
        return sizes.Max();
    }

    private int[] Roots(int rowCount) => Graph.ComponentRoots(rowCount, Pairs.Select(Adjacency.Ends));
}

internal readonly record struct LinkValues(double Weight, double Distance);
