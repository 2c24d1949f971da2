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
}
