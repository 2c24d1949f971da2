namespace Spillover.Model.Policies;

/// <summary>
/// Type B at each cluster's own α: the least at which its predicted mean outcome reaches the target, or 1 if none does.
/// </summary>
internal sealed class LeastPolicy() : Policy("least"), IExactPolicy
{
    internal override PolicyTraits Traits =>
        new(
            "target outcome",
            PolicyAxis.Linear,
            "each cluster got the least coverage of {treatment} predicted to bring its mean outcome to {value}"
        );

    public override Allocation Allocate(double parameter, Cluster cluster, ClusterNuisance nuisance) =>
        new IndependentAllocation(
            [.. Enumerable.Repeat(((TabulatedCluster)nuisance).CoverageCurve.LeastReaching(parameter), cluster.Size)],
            new double[cluster.Size]
        );

    internal override void CheckForBinaryOutcome(IReadOnlyList<double> values)
    {
        foreach (double target in values)
            RequireFraction(target, "a target rate for this binary outcome");
    }

    public IPolicyLaw Law(double parameter, TabulatedCluster cluster)
    {
        IndependentLaw law = cluster.Exposures.Independent;
        double coverage = cluster.CoverageCurve.LeastReaching(parameter);
        for (int unit = 0; unit < law.Chances.Length; unit++)
            law.Chances[unit] = cluster.Units.IsEligible(unit) ? coverage : 0;
        Array.Clear(law.Tangents);
        return law;
    }
}
