using Spillover.Data;
using Spillover.Options;

namespace Spillover;

public sealed partial record AnalysisOptions
{
    /// <summary>The column of the units' ids, which <see cref="Links"/> refers to.</summary>
    public string? Id { get; init; }

    /// <summary>
    /// Who affects whom: an edge list of units and their neighbours, nominations in several columns, or an adjacency matrix
    /// with a row for each unit. If it also has the cluster's columns, ids need be unique only within a cluster.
    /// </summary>
    public Table? Links { get; init; }

    /// <summary>
    /// The links' column of units and then their columns of neighbours, by name or place, where the names do not settle it.
    /// With no <see cref="Links"/>, the data's own columns of neighbours.
    /// </summary>
    public IReadOnlyList<string> LinkColumns { get; init; } = [];

    /// <summary>How the links are laid out, where that could be read in two ways.</summary>
    public LinkLayout LinkLayout { get; init; }

    /// <summary>Whether every link also runs the other way.</summary>
    public bool Undirected { get; init; }

    /// <summary>The columns of latitude and longitude, in degrees.</summary>
    public IReadOnlyList<string> Coordinates { get; init; } = [];

    /// <summary>The great-circle distance in metres within which units are neighbours.</summary>
    public double? Radius { get; init; }
}

/// <summary>How a table of links is laid out.</summary>
public enum LinkLayout
{
    /// <summary>As the table itself shows.</summary>
    Auto,

    /// <summary>A list under a header.</summary>
    List,

    /// <summary>A list whose first line is a link too.</summary>
    Headerless,

    /// <summary>An adjacency matrix. If it has no ids, its rows and columns are in the order of the data's rows.</summary>
    Matrix,
}

/// <summary>The options that say whose treatment affects a unit, where that is not its whole cluster's.</summary>
internal static class NetworkSettings
{
    public static Setting Id { get; } =
        Setting.Of(
            "--id",
            "id",
            Syntax.Text("COLUMN"),
            "The units' ids, which the links refer to",
            options => options.Id,
            (options, value) => options with { Id = value }
        ) with
        {
            IsAboutFile = true,
        };

    /// <summary>Parsing only names the file, which the command then reads.</summary>
    public static Setting Links { get; } =
        Setting.Of(
            "--links",
            "links",
            Syntax.Text("FILE"),
            "A file of who affects whom: an edge list, nominations in several columns, or a matrix",
            options => options.Links,
            (options, path) =>
                options with
                {
                    Links = new Table { Source = new DataSource(path ?? "", "", null, [], null, null) },
                }
        ) with
        {
            IsAboutFile = true,
            Used = options => options.Links is null ? null : options.Links.Source?.File ?? "a table",
        };

    public static Setting LinkColumns { get; } =
        Setting.Of(
            "--link-columns",
            "link_columns",
            Syntax.List("COLUMNS"),
            "The links' columns of units and of neighbours; or with no --links, the data's own columns of neighbours",
            options => options.LinkColumns,
            (options, value) => options with { LinkColumns = value ?? [] }
        ) with
        {
            IsAboutFile = true,
        };

    public static Setting Layout { get; } =
        Setting.Of(
            "--link-layout",
            "link_layout",
            Syntax.Choice<LinkLayout>(),
            "How the links are laid out, where two readings are possible [default: auto]",
            options => options.LinkLayout,
            (options, value) => options with { LinkLayout = value ?? default }
        ) with
        {
            IsAboutFile = true,
            Echo = (settings, _) => settings.Text(Layout!) is not "auto" and { } given ? ["--link-layout", given] : [],
        };

    public static Setting Undirected { get; } =
        Setting.Of(
            "--undirected",
            "undirected",
            Syntax.Switch,
            "Every link also runs the other way",
            options => options.Undirected,
            (options, value) => options with { Undirected = value }
        ) with
        {
            IsAboutFile = true,
        };

    public static Setting Coordinates { get; } =
        Setting.Of(
            "--coordinates",
            "coordinates",
            Syntax.List("LAT,LON"),
            "The columns of latitude and longitude, in degrees",
            options => options.Coordinates,
            (options, value) => options with { Coordinates = value ?? [] }
        ) with
        {
            IsAboutFile = true,
            Problem = options =>
                options.Coordinates.Count is 0 or 2
                    ? null
                    : "--coordinates takes two columns. Give latitude, then longitude.",
        };

    public static Setting Radius { get; } =
        Setting.Of(
            "--radius",
            "radius",
            Syntax.Number<double>(),
            "Units within so many metres are neighbours",
            options => options.Radius,
            (options, value) => options with { Radius = value }
        ) with
        {
            IsAboutFile = true,
            Problem = options =>
                options.Radius is null or > 0
                    ? null
                    : $"--radius is {options.Radius?.Exact()}. Give a positive number of metres.",
        };

    public static Setting[] All => [Id, Links, LinkColumns, Layout, Undirected, Coordinates, Radius];

    /// <summary>What is wrong with these options taken together, if anything.</summary>
    public static string? Conflict(AnalysisOptions options) =>
        options switch
        {
            { HasLinks: true, Coordinates.Count: > 0 } =>
                "--links and --coordinates each say who the neighbours are. Give one of them.",
            { HasLinks: true, Id: null } => "--links needs the column that its ids refer to. Add --id.",
            { HasLinks: false, Id: not null } => "--id has no effect without --links. Add the links, or leave it out.",
            { Links: null, LinkLayout: not LinkLayout.Auto } =>
                "--link-layout has no effect without --links. Leave it out.",
            { LinkLayout: LinkLayout.Matrix, LinkColumns.Count: > 0 } =>
                "--link-columns has no effect with a matrix. Leave it out.",
            { HasLinks: false, Undirected: true } => "--undirected has no effect without --links. Leave it out.",
            { Coordinates.Count: > 0, Radius: null } => "--coordinates needs a distance in metres. Add --radius.",
            { Coordinates.Count: 0, Radius: not null } =>
                "--radius needs the units' places. Add --coordinates LAT,LON.",
            _ => null,
        };
}
