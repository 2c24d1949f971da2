namespace Spillover.Designs.Networks;

/// <summary>
/// The rows over all rings count every neighbour alike. Where treatment comes in patches, a treated unit's treated
/// neighbours are the nearer ones, and if those matter more, their effect is taken for its own.
/// </summary>
internal static class PatchyRings
{
    public static Check Check { get; } = new("patchy-treatment", Find);

    private static Finding? Find(RunFacts facts)
    {
        bool hasRings = facts.Header.Layout.Of<PolicyLayout>() is { Rings: not [] };
        if (
            facts.Study.Summary<NetworkSummary>() is not { IsConnected: true }
            || !hasRings
            || facts.Diagnostics.Dependence is not { IsFound: true }
        )
        {
            return null;
        }
        return Finding.Of(
            "Treatment comes in patches, so a treated unit has more of its treated neighbours close by. If the inner ring "
                + "matters more than the outer, its effect passes for that of the unit's own treatment. "
                + "Trust the spillovers and the overall effect, or add covariates that explain the patches.",
            row => row.Estimand is Estimand.Direct or Estimand.Total or Estimand.MeanTreated or Estimand.MeanUntreated
        );
    }
}
