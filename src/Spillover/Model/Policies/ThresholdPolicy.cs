namespace Spillover.Model.Policies;

/// <summary>
/// The treated proportion bound: the observed treatment law, conditioned on a share of at least ρ being treated.
/// </summary>
internal sealed class ThresholdPolicy() : Policy("tpb"), IExactPolicy
{
    internal override PolicyTraits Traits =>
        new("least share treated ρ", PolicyAxis.Steps, "at least {percent} of every cluster got {treatment}");

    internal override double? NaturalReference => 0;

    /// <summary>
    /// The least count whose share reaches the bound. The allowance makes 0.28 × 25, which is 7.000000000000001, count
    /// as 7.
    /// </summary>
    public static int LeastCount(double share, int size) => (int)Math.Ceiling(share * size * (1 - 1e-11));

    public override Allocation Allocate(double parameter, Cluster cluster, ClusterNuisance nuisance) =>
        new Conditioned(LeastCount(parameter, cluster.Size), cluster, nuisance);

    internal override void Check(double parameter) => RequireFraction(parameter, "a least share treated");

    /// <summary>The bound is on a whole cluster's count, and the options refuse it with any other neighbours.</summary>
    public IPolicyLaw Law(double parameter, TabulatedCluster cluster) =>
        ((ClusterExposures)cluster.Exposures).AtLeast(LeastCount(parameter, cluster.Units.EligibleCount));

    private sealed class Conditioned(int least, Cluster cluster, ClusterNuisance nuisance) : Allocation
    {
        private readonly double _tail = least == 0 ? 1 : nuisance.ProbabilityAtLeast(least, cluster.Size);

        public override double InfluenceAtObserved => cluster.TreatedCount >= least ? 1 / _tail : 0;

        public override double Probability(ReadOnlySpan<int> treatment) =>
            treatment.Count(1) >= least ? nuisance.TreatmentProbability(treatment) / _tail : 0;

        public override double Influence(ReadOnlySpan<int> treatment) => -InfluenceAtObserved * Probability(treatment);

        public override double Proposal(int unit) => Math.Max(nuisance.Propensity(unit), (double)least / cluster.Size);
    }
}
