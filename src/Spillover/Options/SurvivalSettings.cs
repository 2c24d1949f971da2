using Spillover.Options;
using Spillover.Policies;

namespace Spillover;

public sealed partial record AnalysisOptions
{
    /// <summary>
    /// The column of the time to the event or to censoring. <see cref="Outcome"/> is then the indicator of the event.
    /// </summary>
    public string? Time { get; init; }

    /// <summary>The times by which risks are estimated.</summary>
    public IReadOnlyList<double> Horizon { get; init; } = [];

    /// <summary>Whether to estimate the event-free time up to each horizon, in place of the risk.</summary>
    public bool RestrictedMean { get; init; }

    /// <summary>
    /// The levels of <see cref="Outcome"/> that rule the event out, such as death from another cause. The risk is then the
    /// cumulative incidence.
    /// </summary>
    public IReadOnlyList<string> Competing { get; init; } = [];
}

/// <summary>The options of an outcome that is a time to an event.</summary>
internal static class SurvivalSettings
{
    public static Setting Time { get; } =
        Setting.Of(
            "--time",
            "time",
            Syntax.Text("COLUMN"),
            "The time to the event or to censoring; --outcome then marks the event",
            options => options.Time,
            (options, value) => options with { Time = value }
        ) with
        {
            IsAboutFile = true,
        };

    public static Setting Horizon { get; } =
        Setting.Of(
            "--horizon",
            "horizon",
            Syntax.List("TIMES"),
            "The times by which risks are estimated, as a list or a range",
            options => options.Horizons.Select(Phrases.Exact).ToArray(),
            (options, items) =>
                options with
                {
                    Horizon = [.. (items ?? []).SelectMany(item => PolicyParser.Values(item, null, "--horizon"))],
                }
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
            "restricted_mean",
            Syntax.Switch,
            "Estimate the event-free time up to each horizon, in place of the risk",
            options => options.RestrictedMean,
            (options, value) => options with { RestrictedMean = value }
        );

    public static Setting Competing { get; } =
        Setting.Of(
            "--competing",
            "competing",
            Syntax.List("LEVELS"),
            "The outcome's levels that rule the event out, for its cumulative incidence",
            options => options.Competing,
            (options, value) => options with { Competing = value ?? [] }
        ) with
        {
            IsAboutFile = true,
        };

    public static Setting[] All => [Time, Horizon, RestrictedMean, Competing];
}
