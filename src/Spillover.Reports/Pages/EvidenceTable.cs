namespace Spillover.Reports.Pages;

/// <summary>What each mean rests on.</summary>
internal static class EvidenceTable
{
    public static Block Of(AnalysisResult result)
    {
        GridPoint[] values = result.Run.Header.Grids.Points();
        return Block
            .Table(
                "What each mean rests on, in effective clusters or sampling units",
                [
                    "Policy",
                    "Value",
                    "Mean",
                    "Planned",
                    "Seen",
                    "At risk",
                    "With events",
                    "With non-events",
                    "Weights' total",
                    "Share seen",
                    "Doubts",
                ],
                [
                    .. from point in result.Support.Index()
                    let grid = values[point.Index % values.Length].Grid
                    from mean in point.Item.Evidence.Index()
                    where mean.Item.SamplingUnits > 0 && (mean.Item.EffectivePlanned > 0 || mean.Item.Doubts.Count > 0)
                    select Row(result, grid, point.Item, Estimands.OfMeans[mean.Index], mean.Item),
                ],
                textColumns: 3
            )
            .Folded();
    }

    private static string[] Row(
        AnalysisResult result,
        GridDescription grid,
        PolicySupport point,
        Estimand mean,
        MeanEvidence evidence
    ) =>
        [
            point.Policy,
            grid.Label(point.Parameter),
            (result.Study.Design.MeanTitle(mean) ?? mean.Title()) + result.Settings.Within(point.Facet),
            .. new[]
            {
                evidence.EffectivePlanned,
                evidence.EffectiveSeen,
                evidence.EffectiveAtRisk,
                evidence.EffectiveEvents,
                evidence.EffectiveNonEvents,
            }.Select(new Digits(1).Of),
            new Digits(2).Of(evidence.Total),
            new Digits(2).Of(evidence.SeenShare),
            string.Join("; ", evidence.Doubts),
        ];
}
