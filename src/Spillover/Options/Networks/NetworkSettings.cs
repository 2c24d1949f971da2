namespace Spillover;

public sealed partial record AnalysisOptions
{
    /// <summary>The column of the units' ids, which are checked for repeats, and which any <see cref="Links"/> refer to.</summary>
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

    /// <summary>Whether links run one way only, though no pair of them is mutual.</summary>
    public bool Directed { get; init; }

    /// <summary>The columns of latitude and longitude, in degrees; or one column of points as text.</summary>
    public IReadOnlyList<string> Coordinates { get; init; } = [];

    /// <summary>The great-circle distance in metres within which units are neighbours.</summary>
    public double? Radius { get; init; }

    /// <summary>Smaller radii, which divide the neighbours into rings that each get spillover rows of their own.</summary>
    public IReadOnlyList<double> Rings { get; init; } = [];

    /// <summary>Whether the coordinates are x and y, in the radius's own unit.</summary>
    public bool Planar { get; init; }

    /// <summary>The links' column of distances, which the radius is compared with.</summary>
    public string? LinkDistance { get; init; }

    /// <summary>The links' column of weights, by which the share treated is weighted. Zero is no link.</summary>
    public string? LinkWeights { get; init; }

    /// <summary>Whether there are no independent clusters, so that links between any <see cref="Cluster"/>s are kept.</summary>
    public bool Connected { get; init; }

    /// <summary>Units within this distance, or so many steps along links, are taken to depend on each other too.</summary>
    public double? DependenceRange { get; init; }

    /// <summary>Whether the result keeps some units' places, for a map in the report.</summary>
    public bool Map { get; init; }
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

    /// <summary>Labels that count from 0 or 1 are the units' ids all the same.</summary>
    Ids,

    /// <summary>The units of a matrix, a graph or a file of GeoDa's are the data's rows, in their order.</summary>
    Positions,
}

/// <summary>The options that say whose treatment affects a unit, where that is not its whole cluster's.</summary>
internal static class NetworkSettings
{
    public static Setting Id { get; } =
        Setting.OfFile(
            "--id",
            Syntax.Text("COLUMN"),
            "The units' ids, which are checked; links and a panel need them",
            options => options.Id,
            (options, value) => options with { Id = value }
        );

    /// <summary>Parsing only names the file, which the command then reads.</summary>
    public static Setting Links { get; } =
        Setting.OfFile(
            "--links",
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
            Used = options => options.Links is null ? null : options.Links.Source?.File ?? "a table",
        };

    public static Setting LinkColumns { get; } =
        Setting.OfFile(
            "--link-columns",
            Syntax.List("COLUMNS"),
            "The links' columns of units and of neighbours; or with no --links, the data's own columns of neighbours",
            options => options.LinkColumns,
            (options, value) => options with { LinkColumns = value ?? [] }
        ) with
        {
            NamesColumns = false,
        };

    public static Setting Layout { get; } =
        Setting.OfFile(
            "--link-layout",
            Syntax.Choice<LinkLayout>(),
            "How the links are laid out, where two readings are possible [default: auto]",
            options => options.LinkLayout,
            (options, value) => options with { LinkLayout = value ?? default }
        );

    public static Setting Undirected { get; } =
        Setting.OfFile(
            "--undirected",
            Syntax.Switch,
            "Every link also runs the other way",
            options => options.Undirected,
            (options, value) => options with { Undirected = value }
        );

    public static Setting Directed { get; } =
        Setting.OfFile(
            "--directed",
            Syntax.Switch,
            "Links run one way only, though no pair is mutual",
            options => options.Directed,
            (options, value) => options with { Directed = value }
        );

    public static Setting Coordinates { get; } =
        Setting.OfFile(
            "--coordinates",
            Syntax.List("LAT,LON"),
            "The columns of latitude and longitude, in degrees; or one of points, such as POINT (6.98 52.53)",
            options => options.Coordinates,
            (options, value) => options with { Coordinates = value ?? [] }
        ) with
        {
            NamesColumns = true,
            Problem = options =>
                options.Coordinates.Count <= 2
                    ? null
                    : "--coordinates takes two columns. Give latitude, then longitude; or one column of points.",
        };

    public static Setting Radius { get; } =
        Setting.OfFile(
            "--radius",
            Syntax
                .List("METRES")
                .Then(
                    (name, items) =>
                        (items ?? [])
                            .Select(item => Syntax.ParseNumber<double>(name, item))
                            .Distinct()
                            .Order()
                            .ToArray()
                ),
            "Units within so many metres are neighbours; several give the spillover by ring",
            options => options.Radius,
            (options, radii) =>
                options with
                {
                    Radius = radii is [.., var largest] ? largest : null,
                    Rings = [.. radii.SkipLast(1)],
                }
        ) with
        {
            Problem = options =>
                options.Radii.All(radius => radius > 0)
                || options is { Radius: 0, Rings.Count: 0 } and ({ Period: not null } or { Coordinates.Count: > 0 })
                    ? null
                    : $"--radius is {options.Radii.Select(Phrases.Exact).Listed()}. Give positive numbers of metres.",
            Echo = (settings, _) =>
                settings.Number(Radius!) is { } largest
                    ? ["--radius", string.Join(',', [.. settings.List(Rings!) ?? [], largest.Exact()])]
                    : [],
        };

    public static Setting Rings { get; } =
        new("Rings", options => options.Rings.Select(Phrases.Exact).ToArray())
        {
            Key = "rings",
            Problem = options =>
                options.Rings.Count < Limits.Rings && options.Rings.All(ring => ring < options.Radius)
                    ? null
                    : $"Give at most {Limits.Rings} radii, of which Radius is the largest.",
        };

    public static Setting Planar { get; } =
        Setting.OfFile(
            "--planar",
            Syntax.Switch,
            "The coordinates are x and y, in the radius's own unit",
            options => options.Planar,
            (options, value) => options with { Planar = value }
        );

    public static Setting LinkDistance { get; } =
        Setting.OfFile(
            "--link-distance",
            Syntax.Text("COLUMN"),
            "The links' distances, which the radius is compared with",
            options => options.LinkDistance,
            (options, value) => options with { LinkDistance = value }
        ) with
        {
            NamesColumns = false,
        };

    public static Setting LinkWeights { get; } =
        Setting.OfFile(
            "--link-weights",
            Syntax.Text("COLUMN"),
            "The links' weights in the share treated; zero is no link",
            options => options.LinkWeights,
            (options, value) => options with { LinkWeights = value }
        ) with
        {
            NamesColumns = false,
        };

    public static Setting Connected { get; } =
        Setting.OfFile(
            "--connected",
            Syntax.Switch,
            "One network or one map, with no independent clusters",
            options => options.Connected,
            (options, value) => options with { Connected = value }
        );

    public static Setting DependenceRange { get; } =
        Setting.Of(
            "--dependence-range",
            Syntax.Number<double>(),
            "Units within so many metres, or steps along links, depend on each other too",
            options => options.DependenceRange,
            (options, value) => options with { DependenceRange = value }
        ) with
        {
            Problem = options =>
                options.DependenceRange is null or (> 0 and < 1e9)
                    ? null
                    : "--dependence-range must be positive. Give metres, or steps along links.",
        };

    public static Setting Map { get; } =
        Setting.OfFile(
            "--map",
            Syntax.Switch,
            "Draw a map in the report, which shows where units lie",
            options => options.Map,
            (options, value) => options with { Map = value }
        );

    public static Setting[] All =>
        [
            Id,
            Links,
            LinkColumns,
            Layout,
            Undirected,
            Directed,
            Coordinates,
            Radius,
            Rings,
            Planar,
            LinkDistance,
            LinkWeights,
            Connected,
            DependenceRange,
            Map,
        ];

    /// <summary>What is wrong with these options taken together, if anything.</summary>
    public static string? Conflict(AnalysisOptions options) =>
        options switch
        {
            { HasLinks: true, Coordinates.Count: > 0 } =>
                "--links and --coordinates each say who the neighbours are. Give one of them.",
            { HasLinks: true, Id: null, Period: null } => "--links needs the column that its ids refer to. Add --id.",

            { Links: null, LinkLayout: not LinkLayout.Auto } =>
                "--link-layout has no effect without --links. Leave it out.",
            { LinkLayout: LinkLayout.Matrix, LinkColumns.Count: > 0 } =>
                "--link-columns has no effect with a matrix. Leave it out.",
            { HasLinks: false } and ({ Undirected: true } or { Directed: true }) =>
                "--undirected and --directed have no effect without --links. Leave them out.",
            { Undirected: true, Directed: true } =>
                "--undirected and --directed contradict each other. Give one of them.",
            { Coordinates.Count: > 0, Radius: null } => "--coordinates needs a distance in metres. Add --radius.",
            { Coordinates.Count: 0, LinkDistance: null, Radius: not null, Period: null } =>
                "--radius needs the units' places. Add --coordinates LAT,LON, or --link-distance.",
            { Links: null } and ({ LinkDistance: not null } or { LinkWeights: not null }) =>
                "--link-distance and --link-weights name columns of the links. Add --links, or leave them out.",
            { LinkDistance: not null, Radius: null } =>
                "--link-distance needs a distance to be compared with. Add --radius.",
            { Coordinates.Count: 0 } and ({ Planar: true } or { Map: true }) =>
                "--planar and --map have no effect without --coordinates. Leave them out.",
            { HasNetwork: false } and ({ Connected: true } or { DependenceRange: not null }) =>
                "--connected and --dependence-range need to know who the neighbours are. Add --links or --coordinates.",
            { Radius: 0 } and ({ Connected: true } or { DependenceRange: not null } or { Map: true }) =>
                "--connected, --dependence-range and --map have no effect with --radius 0, under which nobody is a neighbour and the places set the errors. Leave them out.",
            { DependenceRange: not null, Connected: false, Cluster.Count: > 0 }
            and ({ Period: null } or { Id: not null }) =>
                "--dependence-range has no effect where clusters are independent. Add --connected, or leave it out.",
            { HasLinks: true, DependenceRange: { } steps } when !double.IsInteger(steps) =>
                "With links, --dependence-range counts steps along them. Give a whole number.",
            _ => null,
        };

    extension(AnalysisOptions options)
    {
        public bool HasLinks => options.Links is not null || options.LinkColumns.Count > 0;
        public bool HasNetwork => options.HasLinks || options.Coordinates.Count > 0;

        /// <summary>The columns that say where a unit is, or how far from treatment.</summary>
        public IEnumerable<string> PlaceColumns => options.Coordinates.Append(options.Distance).OfType<string>();

        /// <summary>Where the file names the projection of its points, that says whether they are planar.</summary>
        public AnalysisOptions InProjectionOf(Table table) =>
            options.Coordinates is [var points] && table[points].IsPlanar is { } isPlanar
                ? options with
                {
                    Planar = isPlanar,
                }
                : options;

        public double[] Radii =>
            options.Radius is { } largest ? [.. options.Rings.Append(largest).Distinct().Order()] : [];
    }

    extension(RunSettings settings)
    {
        /// <summary>Whether links or places say who the neighbours are.</summary>
        public bool NamesNeighbours =>
            settings[Links] is not null
            || settings.List(LinkColumns) is [_, ..]
            || settings.List(Coordinates) is [_, ..];
    }
}
