using Spillover.Data;
using Spillover.Options;

namespace Spillover;

public sealed partial record AnalysisOptions
{
    /// <summary>The column of the units' ids, which <see cref="Links"/> refers to.</summary>
    public string? Id { get; init; }

    /// <summary>
    /// A table whose first two columns are a unit and a neighbour whose treatment affects it. If it also has the
    /// cluster's columns, ids need be unique only within a cluster.
    /// </summary>
    public Table? Links { get; init; }

    /// <summary>Whether every link also runs the other way.</summary>
    public bool Undirected { get; init; }

    /// <summary>The columns of latitude and longitude, in degrees.</summary>
    public IReadOnlyList<string> Coordinates { get; init; } = [];

    /// <summary>The great-circle distance in metres within which units are neighbours.</summary>
    public double? Radius { get; init; }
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
            "A file whose first two columns are a unit and a neighbour that affects it",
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

    public static Setting[] All => [Id, Links, Undirected, Coordinates, Radius];

    /// <summary>What is wrong with these options taken together, if anything.</summary>
    public static string? Conflict(AnalysisOptions options) =>
        options switch
        {
            { Links: not null, Coordinates.Count: > 0 } =>
                "--links and --coordinates each say who the neighbours are. Give one of them.",
            { Links: not null, Id: null } => "--links needs the column that its ids refer to. Add --id.",
            { Links: null, Id: not null } => "--id has no effect without --links. Add the links, or leave it out.",
            { Links: null, Undirected: true } => "--undirected has no effect without --links. Leave it out.",
            { Coordinates.Count: > 0, Radius: null } => "--coordinates needs a distance in metres. Add --radius.",
            { Coordinates.Count: 0, Radius: not null } =>
                "--radius needs the units' places. Add --coordinates LAT,LON.",
            _ => null,
        };
}
