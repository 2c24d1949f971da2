namespace Spillover.Preparation.Meanings;

/// <summary>The rows of evenly spaced clusters, which show what a row of the file is. With no cluster named, they are one group.</summary>
internal sealed class RowSample
{
    private const int MostRows = 20_000;

    // The columns that are not used are looked at too, if reading them takes no time that anyone would notice.
    private const long MostCells = 500_000;

    private readonly int[] _groups;

    public RowSample(Selection selection, UnitOrder order)
    {
        int stride = 1 + order.Rows.Length / MostRows;
        int[] clusters = Arrays.Of((order.Ids.Length + stride - 1) / stride, place => place * stride);
        Rows = [.. clusters.SelectMany(cluster => order.Rows[order.Starts[cluster]..order.Starts[cluster + 1]])];
        _groups = selection.Roles.Cluster is []
            ? new int[Rows.Length]
            :
            [
                .. clusters.SelectMany(
                    (cluster, place) => Enumerable.Repeat(place, order.Starts[cluster + 1] - order.Starts[cluster])
                ),
            ];
        Table table = selection.Table;
        Unused =
            (long)table.RowCount * table.SourceNames.Count <= MostCells && table.Columns.Count < table.SourceNames.Count
                ? [.. table.Contents.Except(table.Columns)]
                : [];
    }

    public int[] Rows { get; }

    /// <summary>The file's other columns, where it is small.</summary>
    public Column[] Unused { get; }

    /// <summary>For each row, how many of its group are like it in these columns, itself included.</summary>
    public int[] Alike(params IEnumerable<Column> columns) =>
        Patterns.Sharing(Patterns.Joint(_groups, Patterns.Of(columns, Rows)));

    public double PairsAlike(params IEnumerable<Column> columns) => Alike(columns).Sum(count => (count - 1) / 2.0);
}
