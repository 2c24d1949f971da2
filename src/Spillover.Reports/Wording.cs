using Spillover.Options;
using Spillover.Results;

namespace Spillover.Reports;

/// <summary>The words that the report and the terminal share.</summary>
internal static class Wording
{
    private static readonly string[] Titles =
    [
        "Mean",
        "Mean if treated",
        "Mean if untreated",
        "Direct effect",
        "Spillover if treated",
        "Spillover if untreated",
        "Overall effect",
        "Total effect",
        "Compliers' direct effect",
    ];

    public static string Title(this Estimand estimand, EffectScale scale = EffectScale.Difference) =>
        Titles[(int)estimand]
        + scale switch
        {
            EffectScale.Ratio => ", ratio",
            EffectScale.OddsRatio => ", odds ratio",
            _ => "",
        };

    public static string Within(string? group, double? horizon) =>
        (group is null ? "" : $"; group {group}") + (horizon is { } time ? $"; by time {time.Rounded(6)}" : "");

    /// <summary>Why a row is no finding; null if it is one.</summary>
    public static string? Doubt(Estimate row) =>
        row.OutOfRange ? "outside the outcome's range"
        : double.IsNaN(row.Value) ? "not defined"
        : row.Supported ? null
        : "poor support";

    /// <summary>Null if all units are averaged as in the paper.</summary>
    public static string? Survey(RunHeader header)
    {
        RunSettings settings = header.Settings;
        bool hasDesign =
            settings.AveragesUnits
            || new[] { SurveySettings.Weights, SurveySettings.Strata, SurveySettings.Psu }.Any(setting =>
                settings[setting] is not null
            );
        return !hasDesign || header.Survey is not { } survey
            ? null
            : "Averages are over "
                + $"{(settings.AveragesUnits ? "units" : "clusters")}{(settings.Text(SurveySettings.Weights) is { } weights ? $", weighted by {weights}" : "")}; "
                + (
                    header.Trial is not null
                        ? "standard errors follow the trial's design."
                        : $"standard errors are from {survey.Psus.Counted("sampling unit")} in "
                            + $"{survey.Strata.Grouped()} {(survey.Strata == 1 ? "stratum" : "strata")}. "
                            + $"The outcome's design effect is {survey.DesignEffect.Rounded()}, and "
                            + $"{survey.WeightingEffect.Rounded()} from unequal weights alone."
                );
    }
}
