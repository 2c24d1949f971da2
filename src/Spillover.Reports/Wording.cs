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
        "Compliers' total effect",
        "Mean of the ineligible",
        "Spillover on the ineligible",
        "Effect on the treated",
        "Spillover on the exposed",
    ];

    public static string Title(this Estimand estimand, EffectScale scale = EffectScale.Difference) =>
        Titles[(int)estimand]
        + scale switch
        {
            EffectScale.Ratio => ", ratio",
            EffectScale.OddsRatio => ", odds ratio",
            _ => "",
        };

    public static string Within(this RunSettings settings, Facet facet) =>
        (facet.Group is { } group ? $"; group {group}" : "")
        + (facet.Horizon is { } time ? $"; by {settings.When(time)}" : "")
        + (facet.IsBreakdown ? $"; {facet.Part}" : "");

    /// <summary>Why a row may be no finding; null if there is no reason.</summary>
    public static string? Doubt(Estimate row)
    {
        string[] reasons =
        [
            .. row.OutOfRange ? ["outside the outcome's range"] : Array.Empty<string>(),
            .. row.Doubts.Except([DoubtCodes.OutOfRangeCode]).Select(code => code.Replace('-', ' ')),
        ];
        bool isUnexplained = !row.Supported && !row.OutOfRange && row.Doubts.All(DoubtCodes.LeavesSupport);
        string[] all = isUnexplained ? [double.IsNaN(row.Value) ? "not defined" : "poor support", .. reasons] : reasons;
        return all.Length == 0 ? null : string.Join("; ", all);
    }
}
