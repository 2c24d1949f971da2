using Spillover.Files.Format;
using Spillover.Files.Reading;

namespace Spillover.Files;

/// <summary>The least, median, mean and greatest of some numbers.</summary>
internal sealed record Spread(double Min, double Median, double Mean, double Max)
{
    public static Spread? Of(IEnumerable<double> values) =>
        values.Where(value => !double.IsNaN(value)).ToArray() is [_, ..] known
            ? new Spread(known.Min(), Medians.Of(known, value => value), known.Average(), known.Max())
            : null;
}

/// <summary>
/// One column as an analysis would read it. Levels are the first few, and Problem is what would stop an analysis that
/// used it.
/// </summary>
internal sealed record ColumnDescription(
    string Name,
    string Type,
    int Missing,
    int Distinct,
    Spread? Values,
    Spread? ClusterMeans,
    IReadOnlyList<string> Levels,
    string? Label,
    string? Problem
);

internal sealed record ClusterDescription(int Count, int RowsWithoutCluster, Spread? Sizes);

/// <summary>What <c>spillover describe</c> reports.</summary>
internal sealed record TableDescription(
    int Rows,
    ClusterDescription? Clusters,
    IReadOnlyList<ColumnDescription> Columns,
    IReadOnlyList<Notice> Notices
)
{
    private const int LevelsShown = 8;

    public IReadOnlyList<Notice> Warnings { get; private init; } = [];

    public NetworkRecord? Network => Records.Write(Links);

    internal NetworkSummary? Links { get; private init; }

    /// <summary>A wide file is read a few columns at a time, so that its size is no limit.</summary>
    public static TableDescription Of(
        string path,
        AnalysisOptions asked,
        ReadOptions options,
        CancellationToken cancellation
    )
    {
        using var file = TableSource.Open(path, cancellation);
        var definitions = new Definitions(asked.Define, asked.Cluster);
        string[] id = asked.Id is null ? [] : [asked.Id];
        var request = ColumnRequest.For(
            definitions,
            [.. asked.Cluster, .. asked.Coordinates, .. id, .. asked.Links is null ? asked.LinkColumns : []],
            []
        );
        request = request with { Ids = [.. request.Ids ?? [], .. id.Intersect(request.Names ?? [])] };
        Table source = file.Read(
            request.Names is [] ? request with { Names = null, Window = (0, 1) } : request,
            options,
            cancellation
        );
        var (keys, defined) = definitions.Apply(source);
        Column[] ids = [.. asked.Cluster.Select(name => keys[name])];
        int[] known = [.. Enumerable.Range(0, keys.RowCount).Where(row => !Array.Exists(ids, id => id.IsMissing(row)))];
        var links = asked.HasNetwork ? RowLinks.Of(keys, known, asked, [.. Settings.Columns(asked)]) : null;
        ids = ids is [] && links is not null ? [links.Components(keys.RowCount, known)] : ids;
        var (rows, names, starts) = ids.Length == 0 ? ([], [], [0]) : ClusterKeys.Group(ids, known);
        LinkedNetwork? network =
            links is null || rows is []
                ? null
                : new LinkedNetwork(new ClusteredData(keys, rows, names, starts), links, asked, asked.Connected);

        int[][] clusters = [.. starts.Zip(starts.Skip(1), (start, end) => rows[start..end])];

        var messages = Messages.Join([
            defined,
            links?.Messages ?? Messages.None,
            network?.Inspect() ?? Messages.None,
            .. ids.Select(id => IdChecks.Of(id, rows)),
        ]);
        List<Notice> notices = [.. messages.Notices];

        List<ColumnDescription> columns = [];
        int width = Math.Max(1, Limits.LoadedCells / 10 / Math.Max(1, keys.RowCount));
        while (columns.Count < source.SourceNames.Count)
        {
            Table part = file.Read(
                new ColumnRequest(null, request.Ids) { Window = (columns.Count, width) },
                options,
                cancellation
            );
            columns.AddRange(part.Columns.Select(column => Describe(column, clusters)));
            notices.AddRange(part.Notices);
        }

        Column[] derived = [.. keys.Columns.Except(source.Columns)];
        columns.RemoveAll(column => Table.Has(derived.Select(other => other.Name), column.Name));
        columns.AddRange(derived.Select(column => Describe(column, clusters)));

        var sizes = new ClusterDescription(
            clusters.Length,
            keys.RowCount - rows.Length,
            Spread.Of(clusters.Select(units => (double)units.Length))
        );
        return new TableDescription(keys.RowCount, ids.Length > 0 ? sizes : null, columns, [.. notices.Distinct()])
        {
            Warnings = messages.Warnings,
            Links = network?.Summarise([]),
        };
    }

    private static ColumnDescription Describe(Column column, int[][] clusters)
    {
        var (codes, examples) = column.Distinct(Learning.Numerics.Kernels.Sequence(column.Length), asText: true);
        string[] labels = [.. examples.Take(1000).Select(row => column.Label(row) ?? "").Order(StringComparer.Ordinal)];
        bool yesNo = column.Kind != ColumnKind.Date && YesNo.CoversAll(labels);
        string type =
            labels.Length == 0 ? "empty"
            : yesNo ? "yes/no"
            : column.Kind switch
            {
                ColumnKind.Number => "number",
                ColumnKind.Date => "date",
                _ => "category",
            };
        double[]? numbers = type is "category" or "empty" ? null : YesNo.NumbersOf(column);
        return new ColumnDescription(
            column.Name,
            type,
            codes.AsSpan().Count(-1),
            examples.Count,
            numbers is null ? null : Spread.Of(numbers),
            numbers is null
                ? null
                : Spread.Of(
                    clusters.Select(units =>
                        units
                            .Select(row => numbers[row])
                            .Where(value => !double.IsNaN(value))
                            .DefaultIfEmpty(double.NaN)
                            .Average()
                    )
                ),
            numbers is null ? labels[..Math.Min(labels.Length, LevelsShown)] : [],
            column.Description is "" ? null : column.Description,
            column.Fault
        );
    }
}
