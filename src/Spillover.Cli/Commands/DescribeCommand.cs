using System.CommandLine;
using Spillover.Cli.Options;
using Spillover.Files;
using Spillover.Files.Format;
using Spillover.Files.Saving;

namespace Spillover.Cli.Commands;

internal sealed class DescribeCommand : ToolCommand
{
    private readonly Func<ParseResult, IReadOnlyList<string>?> _cluster;
    private readonly MethodOptions _define;
    private readonly DataOptions _data;
    private readonly Func<ParseResult, OutputFormat> _format;

    public DescribeCommand()
        : base(
            "describe",
            "Show a file's columns, their types and their missing values",
            """
              spillover describe households.dta
              spillover describe households.csv --cluster year,village
            """
        )
    {
        _cluster = this.List("--cluster", "COLUMNS", "Also show cluster sizes and the range of cluster means");
        _define = new MethodOptions(this, [DataSettings.Define, .. NetworkSettings.All]);
        _data = new DataOptions(this);
        _format = this.PlainFormat();
    }

    public override void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        OutputFormat format = _format(parsed);
        AnalysisOptions options = _define.Read(parsed) with { Cluster = _cluster(parsed) ?? [] };
        if (NetworkSettings.Conflict(options) is { } conflict)
            throw new InputException(conflict);

        var table = TableDescription.Of(
            _data.Path(parsed),
            _data.WithLinks(options, parsed, cancellation),
            _data.Read(parsed),
            cancellation
        );
        if (format == OutputFormat.Json)
            terminal.Output.Write(Json.Text(table));
        else if (format == OutputFormat.Csv)
            WriteCsv(table, terminal.Output);
        else
            Print(table, terminal);
        terminal.Tell(
            table.Notices,
            table
                .Columns.Select(column => column.Problem)
                .OfType<string>()
                .Select(problem => new Notice("unusable-column", problem))
                .Concat(table.Warnings)
        );
    }

    private static void WriteCsv(TableDescription table, TextWriter output) =>
        Csv.Write(
            output,
            [
                "column",
                "type",
                "missing",
                "distinct",
                "min",
                "median",
                "mean",
                "max",
                "cluster_mean_min",
                "cluster_mean_median",
                "cluster_mean_mean",
                "cluster_mean_max",
                "levels",
                "label",
            ],
            table.Columns.Select(column =>
                (object?[])
                    [
                        column.Name,
                        column.Type,
                        column.Missing,
                        column.Distinct,
                        .. new[] { column.Values, column.ClusterMeans }.SelectMany(spread =>
                            new[] { spread?.Min, spread?.Median, spread?.Mean, spread?.Max }
                        ),
                        string.Join(" | ", column.Levels),
                        column.Label,
                    ]
            )
        );

    private static void Print(TableDescription table, Terminal terminal)
    {
        terminal.Print($"{table.Rows.Counted("row")}, {table.Columns.Count.Counted("column")}");
        if (table.Clusters is { Sizes: { } sizes } clusters)
        {
            terminal.Print(
                $"{clusters.Count.Counted("cluster")} of {sizes.Min} to "
                    + $"{sizes.Max} units (median {sizes.Median.Exact()}, "
                    + $"mean {sizes.Mean.Rounded()})"
                    + (
                        clusters.RowsWithoutCluster > 0
                            ? $"; {clusters.RowsWithoutCluster.Counted("row")} with no cluster"
                            : ""
                    )
            );
        }
        if (table.Links is { } network)
        {
            terminal.Print(NetworkDescription.Counts(network));
            int width = network.Neighbours.Count / 12 + 1;
            terminal.PrintTable(
                [">neighbours", ">units"],
                network
                    .Neighbours.Chunk(width)
                    .Select(
                        (bin, place) =>
                            new[]
                            {
                                bin.Length == 1
                                    ? $"{place * width}"
                                    : $"{place * width} to {place * width + bin.Length - 1}",
                                bin.Sum().Grouped(),
                            }
                    )
            );
        }

        terminal.Print();
        bool[] shown =
        [
            true,
            true,
            true,
            true,
            true,
            table.Clusters is not null,
            table.Columns.Any(column => column.Label is not null),
        ];
        terminal.PrintTable(
            Shown("column", "type", ">missing", ">distinct", "values", "cluster means", "label"),
            table.Columns.Select(column =>
                Shown(
                    column.Name,
                    column.Type,
                    column.Missing.Grouped(),
                    column.Distinct.Grouped(),
                    column.Values is { } values
                        ? Range(values, column)
                        : Shortened(
                            string.Join(", ", column.Levels)
                                + (column.Levels.Count > 0 && column.Distinct > column.Levels.Count ? ", ..." : "")
                        ),
                    column.ClusterMeans is { } means ? Range(means, column) : "",
                    Shortened(column.Label ?? "")
                )
            )
        );

        string[] Shown(params string[] cells) => [.. cells.Where((_, index) => shown[index])];
    }

    private static string Shortened(string text) => text.Length > 48 ? text[..45] + "..." : text;

    private static string Range(Spread spread, ColumnDescription column) =>
        column.Type == "date" && spread is { Min: > -700_000, Max: < 2_900_000 }
            ? FormattableString.Invariant(
                $"{DateTime.UnixEpoch.AddDays(spread.Min):yyyy-MM-dd} to {DateTime.UnixEpoch.AddDays(spread.Max):yyyy-MM-dd}"
            )
            : $"{spread.Min.Brief()} to {spread.Max.Brief()}, mean {spread.Mean.Brief()}";
}
