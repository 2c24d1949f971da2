using Spillover.Policies;

namespace Spillover.Results;

/// <summary>Notices about how to read a result, as against those about how the data were read.</summary>
internal static class RunNotices
{
    public const string IndependentReference = "independent-reference";

    public static IEnumerable<Notice> Of(DataSummary data, PolicyPoint[] points, NuisanceFit? nuisance)
    {
        if (data.Dropped.Count > 0)
        {
            yield return new Notice("rows-dropped",
                $"{(data.RowsRead - data.Units).Grouped()} of {data.RowsRead.Counted("row")} are left out, and count as no one's neighbours: {string.Join("; ", data.Dropped)}.");
        }
        if (data.Incomplete.Count > 0)
            yield return new Notice("rows-incomplete", $"Some rows are used though incomplete: {string.Join("; ", data.Incomplete)}.");
        if (nuisance?.Sigma is not null && Array.Exists(points, point => point.Policy is OddsShiftPolicy or MultiplicativeShiftPolicy))
        {
            yield return new Notice(IndependentReference,
                "Treatment has a cluster intercept, so cips:1 and cms:1 are not the observed world: they keep each unit's chance of treatment but remove the dependence. tpb:0 is the observed world.");
        }
    }
}
