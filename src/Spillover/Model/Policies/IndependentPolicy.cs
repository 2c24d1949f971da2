namespace Spillover.Policies;

/// <summary>
/// A policy that treats each unit independently, with a probability that may depend on its propensity and covariates.
/// </summary>
public abstract class IndependentPolicy(string name) : Policy(name), IExactPolicy
{
    /// <summary>
    /// The unit's probability p of treatment under the policy, and the derivative of p in the propensity.
    /// </summary>
    public abstract (double Probability, double Derivative) Shift(
        double parameter,
        double propensity,
        Cluster cluster,
        int unit
    );

    /// <inheritdoc/>
    public sealed override Allocation Allocate(double parameter, Cluster cluster, ClusterNuisance nuisance)
    {
        double[] chances = new double[cluster.Size],
            tangents = new double[cluster.Size];
        for (int unit = 0; unit < cluster.Size; unit++)
            (chances[unit], tangents[unit]) = Of(parameter, nuisance.Propensity(unit), cluster, unit);
        return new IndependentAllocation(chances, tangents);
    }

    IPolicyLaw IExactPolicy.Law(double parameter, TabulatedCluster cluster)
    {
        IndependentLaw law = cluster.Exposures.Independent;
        for (int source = 0; source < law.Chances.Length; source++)
        {
            var (owner, unit) = cluster.Exposures.Source(source);
            (law.Chances[source], law.Tangents[source]) = Of(parameter, cluster.Propensity(source), owner, unit);
        }

        return law;
    }

    private (double Chance, double Tangent) Of(double parameter, double propensity, Cluster cluster, int unit)
    {
        if (!cluster.IsEligible(unit))
            return (0, 0);
        var (chance, derivative) = Shift(parameter, propensity, cluster, unit);
        if (chance is not (>= 0 and <= 1) || !double.IsFinite(derivative))
        {
            throw new InputException(
                $"The policy {Name} at {parameter.Exact()} gave the probability "
                    + $"{chance.Exact()} and the derivative {derivative.Exact()} "
                    + $"in cluster {cluster.Id.Quoted()}. Keep the first from 0 to 1 and the second finite."
            );
        }

        return (chance, cluster.Treatment.IsEmpty ? 0 : derivative * (cluster.Treatment[unit] - propensity));
    }
}
