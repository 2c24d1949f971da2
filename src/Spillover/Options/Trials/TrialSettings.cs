namespace Spillover;

public sealed partial record AnalysisOptions
{
    /// <summary>
    /// The column of the arm that each cluster was randomised to. The arms are then the policies, and no treatment
    /// model is fitted.
    /// </summary>
    public string? Arm { get; init; }

    /// <summary>
    /// In a trial, the column of the treatment taken, where <see cref="Treatment"/> is the one assigned.
    /// </summary>
    public string? Received { get; init; }

    /// <summary>
    /// How treatment was drawn: within each block of <see cref="Strata"/>, or with an <see cref="Arm"/> within each cluster. Giving it vouches for the design, so that treatment is not
    /// suspected of being chosen from the clusters' counts alone.
    /// </summary>
    public Assignment Assignment { get; init; }
}

/// <summary>How a trial assigned the units of a cluster.</summary>
public enum Assignment
{
    /// <summary>By coin flips if the clusters' counts vary by at least half as much as those would make them, and else fixed.</summary>
    Auto,

    /// <summary>A fixed number was drawn in each cluster.</summary>
    Fixed,

    /// <summary>Each unit by its own coin flip.</summary>
    Bernoulli,
}

/// <summary>The options of a randomised trial.</summary>
internal static class TrialSettings
{
    public static Setting Arm { get; } =
        Setting.Of(
            "--arm",
            Syntax.Text("COLUMN"),
            "The arm that each cluster was randomised to, for an analysis by the trial's design",
            options => options.Arm,
            (options, value) => options with { Arm = value is "" ? null : value }
        );

    public static Setting Received { get; } =
        Setting.OfFile(
            "--received",
            Syntax.Text("COLUMN"),
            "The treatment taken, for the compliers' effects, with the one assigned as its instrument",
            options => options.Received,
            (options, value) => options with { Received = value }
        );

    public static Setting Assignment { get; } =
        Setting.Of(
            "--assignment",
            Syntax.Choice<Assignment>(),
            "How treatment was drawn: a fixed number in each block (or with --arm, each cluster), or a coin for each unit",
            options => options.Assignment,
            (options, value) => options with { Assignment = value ?? default }
        );

    public static Setting[] All => [Arm, Received, Assignment];

    extension(RunSettings settings)
    {
        /// <summary>The column of the treatment that was taken, if it was recorded.</summary>
        public string? Taken => settings.Text(Received);
    }
}
