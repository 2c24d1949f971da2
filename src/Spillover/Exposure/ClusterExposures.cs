using Spillover.Data;
using Spillover.Nuisance;

namespace Spillover.Exposure;

/// <summary>
/// Exposures where a unit's neighbours are the rest of its cluster, so that one count distribution serves all units.
/// </summary>
internal sealed class ClusterExposures(Cluster units, double[] propensities, TreatmentLaw law)
    : Exposures(units, propensities, law)
{
    private ThresholdSums? _threshold;

    public override IndependentLaw Independent => field ??= new IndependentSums(this);

    public override IPolicyLaw AtLeast(int count) => (_threshold ??= new ThresholdSums(this)).At(count);
}
