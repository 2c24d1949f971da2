using Spillover.Data;
using Spillover.Exposure;
using Spillover.Nuisance;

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
        Fill(parameter, cluster, nuisance, chances, tangents);
        return new IndependentAllocation(chances, tangents);
    }

    IPolicyLaw IExactPolicy.Law(double parameter, TabulatedCluster cluster)
    {
        IndependentLaw law = cluster.Exposures.Independent;
        Fill(parameter, cluster.Units, cluster, law.Chances, law.Tangents);
        return law;
    }

    private void Fill(double parameter, Cluster cluster, ClusterNuisance nuisance, double[] chances, double[] tangents)
    {
        var treatment = cluster.Treatment;
        for (int j = 0; j < chances.Length; j++)
        {
            if (!cluster.IsEligible(j))
            {
                (chances[j], tangents[j]) = (0, 0);
                continue;
            }

            double propensity = nuisance.Propensity(j);
            (chances[j], double derivative) = Shift(parameter, propensity, cluster, j);
            if (chances[j] is not (>= 0 and <= 1) || !double.IsFinite(derivative))
            {
                throw new InputException(
                    $"The policy {Name} at {parameter.Exact()} gave the probability "
                        + $"{chances[j].Exact()} and the derivative {derivative.Exact()} "
                        + $"in cluster {cluster.Id.Quoted()}. Keep the first from 0 to 1 and the second finite."
                );
            }
            tangents[j] = treatment.IsEmpty ? 0 : derivative * (treatment[j] - propensity);
        }
    }
}
