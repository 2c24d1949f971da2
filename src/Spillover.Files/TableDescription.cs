using Spillover.Files.Format;
using Spillover.Files.Reading;

namespace Spillover.Files;

internal sealed record ClusterDescription(int Count, int RowsWithoutCluster, Spread? Sizes);

/// <summary>What <c>spillover describe</c> reports.</summary>
internal sealed record TableDescription(
    int Rows,
    ClusterDescription? Clusters,
    IReadOnlyList<ColumnDescription> Columns,
    IReadOnlyList<Notice> Notices
)
{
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
        request = request with
        {
            Ids = [.. request.Ids ?? [], .. id.Intersect(request.Names ?? [])],
            Optional = [.. request.Optional, .. new[] { asked.Links?.LinkLabels?.Key }.OfType<string>()],
        };
        Table source = file.Read(
            request.Names is [] ? request with { Names = null, Window = (0, 1) } : request,
            options,
            cancellation
        );
        var (keys, defined) = definitions.Apply(source);
        asked = asked.InProjectionOf(keys);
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

        string[] named = [.. asked.Cluster, .. asked.Coordinates, .. id, .. asked.LinkColumns];
        ColumnDescription Describe(Column column) =>
            ColumnDescription.Of(column, clusters, isKey: Table.Has(named, column.Name));
        List<ColumnDescription> columns = [];
        int width = Math.Max(1, Limits.LoadedCells / 10 / Math.Max(1, keys.RowCount));
        while (columns.Count < source.SourceNames.Count)
        {
            Table part = file.Read(
                new ColumnRequest(null, request.Ids) { Window = (columns.Count, width) },
                options,
                cancellation
            );
            columns.AddRange(part.Columns.Select(Describe));
            notices.AddRange(part.Notices);
        }

        Column[] derived = [.. keys.Columns.Except(source.Columns)];
        columns.RemoveAll(column => Table.Has(derived.Select(other => other.Name), column.Name));
        columns.AddRange(derived.Select(Describe));

        var sizes = new ClusterDescription(
            clusters.Length,
            keys.RowCount - rows.Length,
            Spread.Of(clusters.Select(units => (double)units.Length))
        );
        return new TableDescription(
            keys.RowCount,
            ids.Length > 0 ? sizes : null,
            columns,
            [.. notices.Select(Impersonal).Distinct()]
        )
        {
            Warnings = [.. messages.Warnings.Select(Impersonal)],
            Links = network?.Summarise([]),
        };
    }

    // People paste a description into reports of faults.
    private static Notice Impersonal(Notice notice) => notice with { Particulars = null };
}
