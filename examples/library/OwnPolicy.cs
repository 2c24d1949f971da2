using Spillover.Data;
using Spillover.Nuisance;
using Spillover.Policies;

namespace Spillover.Examples;

/// <summary>Treats a whole cluster with the given chance, and otherwise leaves it as it would have been.</summary>
public sealed class WholeClusters() : Policy("whole-clusters")
{
    public override Allocation Allocate(double parameter, Cluster cluster, ClusterNuisance nuisance) =>
        new Mixture(parameter, nuisance);

    private sealed class Mixture(double chance, ClusterNuisance nuisance) : Allocation
    {
        // Q contains H, whose influence is 1(A = a) − H(a).
        public override double InfluenceAtObserved => 1 - chance;

        public override double Probability(ReadOnlySpan<int> treatment) =>
            (treatment.Contains(0) ? 0 : chance) + (1 - chance) * nuisance.TreatmentProbability(treatment);

        public override double Influence(ReadOnlySpan<int> treatment) =>
            -(1 - chance) * nuisance.TreatmentProbability(treatment);

        public override double Proposal(int unit) => chance + (1 - chance) * nuisance.Propensity(unit);
    }
}
