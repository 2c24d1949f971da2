using Spillover.Data;
using Spillover.Exposure;
using Spillover.Neighbourhoods;
using Spillover.Nuisance;

namespace Spillover.Fitting;

/// <summary>
/// Where a fit departs from modelling treatment afresh: propensities that are known, and by fold the laws of an earlier
/// fit, by which the policies stay defined.
/// </summary>
internal sealed record TreatmentSource(double[]? Known, FoldTreatment[]? AsFitted = null);

/// <summary>One fold's law of treatment: the propensities, and the cluster intercept if there is one.</summary>
internal sealed class FoldTreatment(INeighbourhood neighbourhood, double[] propensities, InterceptMarginals? intercept)
{
    private readonly UnitChances _chances = new(
        propensities,
        intercept is null ? chance => chance : intercept.BaseChance,
        intercept?.Sigma ?? 0
    );

    public double? Sigma => intercept?.Sigma;

    public Exposures Of(Cluster cluster) => neighbourhood.Exposures(cluster, _chances);
}
