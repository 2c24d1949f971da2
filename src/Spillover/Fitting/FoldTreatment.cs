using Spillover.Data;
using Spillover.Exposure;
using Spillover.Neighbourhoods;
using Spillover.Nuisance;

namespace Spillover.Fitting;

/// <summary>One fold's law of treatment: the propensities, and the cluster intercept if there is one.</summary>
internal sealed class FoldTreatment(INeighbourhood neighbourhood, double[] propensities, InterceptMarginals? intercept)
{
    public double? Sigma => intercept?.Sigma;

    public Exposures Of(Cluster cluster)
    {
        double[] own = propensities[cluster.Start..(cluster.Start + cluster.Size)];
        return neighbourhood.Exposures(cluster, own, intercept?.BaseChances(own) ?? own, Sigma ?? 0);
    }
}
