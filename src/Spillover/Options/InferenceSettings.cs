namespace Spillover;

public sealed partial record AnalysisOptions
{
    /// <summary>The confidence level of intervals and bands.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>The same seed gives the same result for any thread count and row order.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>The most threads to use: all processors if null.</summary>
    public int? Threads { get; init; }
}

/// <summary>The options that say how results are stated and computed.</summary>
internal static class InferenceSettings
{
    public static Setting Level { get; } =
        Setting.Of(
            "--level",
            Syntax.Number<double>(),
            "The confidence level [default: 0.95]",
            options => options.Level,
            (options, value) => options with { Level = value ?? options.Level }
        ) with
        {
            Problem = options =>
                options.Level is >= 0.5 and <= 0.9999
                    ? null
                    : $"--level is {options.Level.Exact()}. Give a fraction from 0.5 to 0.9999, such as 0.95.",
        };

    public static Setting Seed { get; } =
        Setting.Of(
            "--seed",
            Syntax.Number<long>(),
            "The same seed gives the same result [default: 1]",
            options => options.Seed,
            (options, value) => options with { Seed = value ?? options.Seed }
        );

    /// <summary>Threads change no result, so they are not saved.</summary>
    public static Setting Threads { get; } =
        Setting.Of(
            "--threads",
            Syntax.Number<int>(),
            "The most threads to use; results do not depend on it [default: all]",
            options => options.Threads,
            (options, value) => options with { Threads = value }
        ) with
        {
            Key = null,
            Problem = options => options.Threads < 1 ? $"--threads is {options.Threads}. Give 1 or more." : null,
        };

    public static Setting[] All => [Level, Seed, Threads];
}
