using Spillover.Options;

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
}

/// <summary>The options of a randomised trial.</summary>
internal static class TrialSettings
{
    public static Setting Arm { get; } =
        Setting.Of(
            "--arm",
            "arm",
            Syntax.Text("COLUMN"),
            "The arm that each cluster was randomised to, for an analysis by the trial's design",
            options => options.Arm,
            (options, value) => options with { Arm = value is "" ? null : value }
        );

    public static Setting Received { get; } =
        Setting.Of(
            "--received",
            "received",
            Syntax.Text("COLUMN"),
            "In a trial, the treatment taken, for the compliers' direct effect",
            options => options.Received,
            (options, value) => options with { Received = value }
        ) with
        {
            IsAboutFile = true,
        };

    public static Setting[] All => [Arm, Received];
}
