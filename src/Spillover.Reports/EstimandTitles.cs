namespace Spillover.Reports;

internal static class EstimandTitles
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
    ];

    public static string Title(this Estimand estimand) => Titles[(int)estimand];
}
