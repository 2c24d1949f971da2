using Spillover.Options;
using Spillover.Policies;
using Spillover.Results;

namespace Spillover.Reports;

/// <summary>The words that the report and the terminal share.</summary>
internal static class Wording
{
    public const int ShortGrid = 5;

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
        (facet.Group is { } group ? $"; where {settings.By} is {group}" : "")
        + (facet.Horizon is { } time ? $"; by {settings.When(time)}" : "")
        + (facet.IsBreakdown ? $"; {facet.Part}" : "");

    /// <summary>Why a row may be no finding; null if there is no reason.</summary>
    public static string? Doubt(Estimate row) => Doubts(row) is [_, ..] doubts ? string.Join("; ", doubts) : null;

    public static string[] Doubts(Estimate row)
    {
        string[] reasons =
        [
            .. row.OutOfRange ? ["outside the outcome's range"] : Array.Empty<string>(),
            .. row.Doubts.Except([DoubtCodes.OutOfRangeCode]).Select(code => code.Replace('-', ' ')),
        ];
        bool isUnexplained = !row.Supported && !row.OutOfRange && row.Doubts.All(DoubtCodes.LeavesSupport);
        return isUnexplained ? [double.IsNaN(row.Value) ? "not defined" : "poor support", .. reasons] : reasons;
    }

    /// <summary>All of a short grid; of a long one, its ends and its reference, or its middle.</summary>
    public static double[] ShownValues(this GridDescription grid)
    {
        var values = grid.Values;
        bool referenceIsEnd = grid.Reference == values[0] || grid.Reference == values[^1];
        return values.Count <= ShortGrid
            ? [.. values]
            : [values[0], referenceIsEnd ? values[values.Count / 2] : grid.Reference, values[^1]];
    }
}
