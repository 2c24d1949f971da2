using Spillover.Data;
using Spillover.Exposure;
using Spillover.Nuisance;

namespace Spillover.Neighbourhoods;

/// <summary>Whose treatment affects each unit. Neighbours always lie in the unit's own cluster.</summary>
internal interface INeighbourhood
{
    /// <summary>
    /// What a model's feature for the size of a neighbourhood is called, and its value for each unit.
    /// </summary>
    Feature Size();

    int Count(int unit);

    /// <summary>For each unit, the sum of these values over its neighbours.</summary>
    double[] Totals(double[] values);

    /// <summary>
    /// A cluster's exposures. Its units have these chances of treatment at an intercept of zero, whose deviation is
    /// sigma.
    /// </summary>
    Exposures Exposures(Cluster cluster, double[] propensities, double[] baseChances, double sigma);

    /// <summary>The test and the fit of dependence between neighbours' treatments, in these clusters.</summary>
    DependenceFit Dependence(IReadOnlyList<Cluster> clusters, double[] propensities);
}
