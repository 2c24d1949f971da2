using Spillover.Nuisance;
using Spillover.Results;

namespace Spillover.Networks;

/// <summary>
/// The rows over all rings count every neighbour alike. Where treatment comes in patches, a treated unit's treated
/// neighbours are the nearer ones, and if those matter more, their effect is taken for its own.
/// </summary>
internal static class PatchyRings
{
    public static Concern? Of(NetworkSummary network, Layout layout, DependenceSummary? dependence)
    {
        bool hasRings = Array.Exists(layout.Responses, response => response.Ring is not null);
        if (!network.IsConnected || !hasRings || dependence is not { Test.PValue: < DependenceFit.TestLevel })
            return null;

        var warning = new Notice(
            "patchy-treatment",
            "Treatment comes in patches, so a treated unit has more of its treated neighbours close by. If the inner ring "
                + "matters more than the outer, its effect passes for that of the unit's own treatment. "
                + "Trust the spillovers and the overall effect, or add covariates that explain the patches."
        );
        return new Concern(warning, row =>
            row.Estimand is Estimand.Direct or Estimand.Total or Estimand.MeanTreated or Estimand.MeanUntreated
        );
    }
}
