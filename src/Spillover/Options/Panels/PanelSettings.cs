namespace Spillover;

public sealed partial record AnalysisOptions
{
    /// <summary>
    /// The column of periods. A row is then a unit in one period, and the effects are those of the treatment as it
    /// was rolled out. With no <see cref="Id"/>, each period has other people from the same clusters.
    /// </summary>
    public string? Period { get; init; }

    /// <summary>In a panel, the column of the distance to the nearest treated unit, missing where there is none.</summary>
    public string? Distance { get; init; }

    /// <summary>In a panel, which units are the controls.</summary>
    public PanelComparison Comparison { get; init; }

    /// <summary>In a panel, what a unit's change is measured from.</summary>
    public PanelBaseline Baseline { get; init; }

    /// <summary>In a panel, the lower edges of the bins in which the periods since exposure are pooled.</summary>
    public IReadOnlyList<int> SinceBins { get; init; } = [];
}

/// <summary>The controls in a panel.</summary>
public enum PanelComparison
{
    /// <summary>The units that are not yet exposed.</summary>
    NotYet,

    /// <summary>The units that are never exposed.</summary>
    Never,
}

/// <summary>What a unit's change is measured from.</summary>
public enum PanelBaseline
{
    /// <summary>The last period before its exposure.</summary>
    Last,

    /// <summary>The mean of all periods before it.</summary>
    Mean,
}

/// <summary>The options of units that are followed over several periods.</summary>
internal static class PanelSettings
{
    public static Setting Period { get; } =
        Setting.OfFile(
            "--period",
            Syntax.Text("COLUMN"),
            "The period of each row, for a difference-in-differences analysis of the units in --id, or else of the clusters",
            options => options.Period,
            (options, value) => options with { Period = value }
        );

    public static Setting Distance { get; } =
        Setting.OfFile(
            "--distance",
            Syntax.Text("COLUMN"),
            "In a panel, the distance to the nearest treated unit, to be compared with --radius",
            options => options.Distance,
            (options, value) => options with { Distance = value }
        );

    public static Setting Comparison { get; } =
        Setting.Of(
            "--comparison",
            Syntax.Choice<PanelComparison>(),
            "In a panel, the controls: units not yet exposed, or never [default: notyet]",
            options => options.Comparison,
            (options, value) => options with { Comparison = value ?? default }
        );

    public static Setting Baseline { get; } =
        Setting.Of(
            "--baseline",
            Syntax.Choice<PanelBaseline>(),
            "In a panel, measure change from the last period before exposure, or from the mean of all [default: last]",
            options => options.Baseline,
            (options, value) => options with { Baseline = value ?? default }
        );

    /// <summary>The radius, which a panel also compares with its distances.</summary>
    public static Setting Within => NetworkSettings.Radius;

    public static Setting SinceBins { get; } =
        Setting.Of(
            "--since-bins",
            Syntax.List("EDGES"),
            "In a panel, pool the event study's rows in bins with these lower edges",
            options => options.SinceBins.Select(edge => Phrases.Exact(edge)).ToArray(),
            (options, items) =>
                options with
                {
                    SinceBins = [.. (items ?? []).Select(item => Syntax.ParseNumber<int>("--since-bins", item))],
                }
        );

    public static Setting[] All => [Period, DataSettings.FirstTreated, Distance, Comparison, Baseline, SinceBins];

    /// <summary>What is wrong with these options taken together, if anything.</summary>
    public static string? Conflict(AnalysisOptions options) =>
        options switch
        {
            { Period: null } => Array.Find(All, setting => setting.IsGiven(options)) is { } idle
                ? $"{idle.Name} has no effect without --period. Add --id and --period, or leave it out."
                : null,
            { Id: null, Cluster.Count: 0 } =>
                "--period needs the column that names the units. Add --id; or if each period has other people, add --cluster.",
            { Id: null, HasLinks: true } and ({ Cluster.Count: > 1 } or { By: not null }) =>
                "With no --id, the links join clusters, so they need one --cluster column and no --by. Join the columns with --define, or choose a group with --where.",
            { FirstTreated: not null } and ({ Treatment: not "" } or { Treated: not null }) =>
                "--first-treated stands for --treatment and --treated. Leave those out.",
            { HasNetwork: true, Distance: not null } =>
                "--distance and --links or --coordinates each say who is exposed. Give one of them.",
            { Distance: not null, Radius: null or 0 } =>
                "--distance needs a positive distance to be compared with. Add --radius.",
            { HasLinks: true, Radius: 0 } =>
                "--radius 0 says that nobody is a neighbour. Leave out --links, or give a positive radius.",
            { HasNetwork: false, Distance: null, Radius: > 0 } =>
                "--radius needs distances. Add --coordinates or --distance.",
            { HasNetwork: false, Radius: null, Cluster.Count: 0 } =>
                "Say who a unit's neighbours are, with --cluster, --links, --coordinates or --distance; or give --radius 0 if it has none.",
            _ => null,
        };

    extension(AnalysisOptions options)
    {
        /// <summary>Whether each period has other people, so that the clusters are the units of a panel.</summary>
        public bool HasOtherPeople => options is { Period: not null, Id: null };
    }

    extension(RunSettings settings)
    {
        public bool HasOtherPeople => settings[Period] is not null && settings[NetworkSettings.Id] is null;
    }
}
