using System.Text.RegularExpressions;

namespace Spillover;

public sealed partial record AnalysisOptions
{
    /// <summary>
    /// The column of the time to the event or to censoring. <see cref="Outcome"/> is then the indicator of the event.
    /// </summary>
    public string? Time { get; init; }

    /// <summary>The times by which risks are estimated.</summary>
    public IReadOnlyList<double> Horizon { get; init; } = [];

    /// <summary>The unit of <see cref="Time"/>, where the file does not give it.</summary>
    public TimeUnit? TimeUnit { get; init; }

    /// <summary>The unit of <see cref="Horizon"/>, which is converted to that of the times; the same as theirs if null.</summary>
    public TimeUnit? HorizonUnit { get; init; }

    /// <summary>Whether to estimate the event-free time up to each horizon, in place of the risk.</summary>
    public bool RestrictedMean { get; init; }

    /// <summary>
    /// The levels of <see cref="Outcome"/> that rule the event out, such as death from another cause. The risk is then the
    /// cumulative incidence.
    /// </summary>
    public IReadOnlyList<string> Competing { get; init; } = [];
}

/// <summary>The options of an outcome that is a time to an event.</summary>
internal static partial class SurvivalSettings
{
    public static Setting Time { get; } =
        Setting.OfFile(
            "--time",
            Syntax.Text("COLUMN"),
            "The time to the event or to censoring; --outcome then marks the event",
            options => options.Time,
            (options, value) => options with { Time = value }
        );

    public static Setting Horizon { get; } =
        Setting.Of(
            "--horizon",
            Syntax.List("TIMES"),
            "The times by which risks are estimated, as a list or a range; they may have a unit, as in 12weeks",
            options => options.Horizons.Select(Phrases.Exact).ToArray(),
            (options, items) => WithHorizons(options, items ?? [])
        ) with
        {
            Problem = options =>
                options.Horizons.Length > Limits.Horizons
                    ? $"There are more than {Limits.Horizons} horizons. Give fewer."
                : options.Horizon.All(time => time is >= 0 and < Limits.Magnitude) ? null
                : "A horizon is negative or not finite. Give times since the start of follow-up.",
        };

    public static Setting RestrictedMean { get; } =
        Setting.Of(
            "--restricted-mean",
            Syntax.Switch,
            "Estimate the event-free time up to each horizon, in place of the risk",
            options => options.RestrictedMean,
            (options, value) => options with { RestrictedMean = value }
        );

    public static Setting Competing { get; } =
        Setting.OfFile(
            "--competing",
            Syntax.List("LEVELS"),
            "The outcome's levels that rule the event out, for its cumulative incidence",
            options => options.Competing,
            (options, value) => options with { Competing = value ?? [] }
        );

    public static Setting Unit { get; } =
        Setting.OfFile(
            "--time-unit",
            Syntax.Choice<TimeUnit>() with
            {
                Placeholder = "UNIT",
            },
            "The unit of the times, from seconds to years, where the file does not give it",
            options => options.TimeUnit,
            (options, value) => options with { TimeUnit = value }
        );

    public static Setting HorizonUnit { get; } = new("HorizonUnit", options => options.HorizonUnit);

    public static Setting[] All => [Time, Unit, Horizon, HorizonUnit, RestrictedMean, Competing];

    extension(AnalysisOptions options)
    {
        public double[] Horizons => [.. options.Horizon.Distinct().Order()];
    }

    extension(RunSettings settings)
    {
        public bool IsRestrictedMean => settings[RestrictedMean] is true;

        /// <summary>A horizon in words, with its unit if that is known.</summary>
        public string When(double horizon) =>
            settings.Text(Unit) is { } unit ? $"{horizon.Rounded(6)} {unit}" : $"time {horizon.Rounded(6)}";
    }

    /// <summary>What is wrong with these options taken together, if anything.</summary>
    public static string? Conflict(AnalysisOptions options) =>
        options switch
        {
            { Time: not null, Horizon.Count: 0 } =>
                "--time needs the times by which to estimate risks. Add --horizon, as in --horizon 6,12,24.",
            { Time: null } and ({ Horizon.Count: > 0 } or { RestrictedMean: true }) =>
                "--horizon and --restricted-mean need a time to an event. Add --time, or leave them out.",
            { Time: null } and ({ Competing.Count: > 0 } or { TimeUnit: not null }) =>
                "--competing and --time-unit need a time to an event. Add --time and --horizon, or leave them out.",
            _ => null,
        };

    /// <summary>The options with the times' unit settled, and the horizons in that unit.</summary>
    public static AnalysisOptions InOneUnit(AnalysisOptions options, Column? time)
    {
        if (options.TimeUnit is { } given && time?.Unit is { } stored && given != stored)
        {
            throw new InputException(
                $"--time-unit is {given.Name}, but {time.Name.Quoted()} is read in {stored.Name}. "
                    + "Leave it out, and give the horizon a unit, as in --horizon 12weeks."
            );
        }

        options = options with { TimeUnit = options.TimeUnit ?? time?.Unit };
        return (options.HorizonUnit, options.TimeUnit) switch
        {
            (null, _) => options,
            ({ } own, { } wanted) => options with
            {
                Horizon = [.. options.Horizon.Select(horizon => own.Convert(horizon, wanted))],
                HorizonUnit = null,
            },
            _ => throw new InputException(
                "The horizon has a unit, but the times have none. Give theirs with --time-unit, or a plain number."
            ),
        };
    }

    private static AnalysisOptions WithHorizons(AnalysisOptions options, IReadOnlyList<string> items)
    {
        var parts = items
            .Select(item =>
                WithUnit().Match(item) is { Success: true } match
                && TimeUnits.Named(match.Groups["unit"].Value) is { } unit
                    ? (Text: match.Groups["times"].Value, Unit: (TimeUnit?)unit)
                    : (Text: item, Unit: null)
            )
            .ToArray();
        // In 6,12,24weeks the last unit serves for all.
        TimeUnit? shared = parts.LastOrDefault().Unit;
        if (shared is null && Array.Exists(parts, part => part.Unit is not null))
            throw new InputException("Some horizons have a unit, but the last has none. Give each a unit.");
        return options with
        {
            Horizon =
            [
                .. from part in parts
                from time in PolicyParser.Values(part.Text, null, "--horizon")
                select part.Unit?.Convert(time, shared!.Value) ?? time,
            ],
            HorizonUnit = shared,
        };
    }

    [GeneratedRegex(@"^(?<times>.*[0-9])\s*(?<unit>[a-zA-Z]+)$")]
    private static partial Regex WithUnit();
}
