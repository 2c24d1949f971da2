using Spillover.Data;
using Spillover.Exposure;
using Spillover.Nuisance;

namespace Spillover.Neighbourhoods;

/// <summary>A unit's neighbours are those that it is linked to.</summary>
internal sealed class LinkedUnits(ClusteredData data, Adjacency links) : INeighbourhood
{
    public const string SizeName = "number of neighbours";

    public Adjacency Links => links;

    public Feature Size() =>
        new(SizeName, [.. Enumerable.Range(0, data.UnitCount).Select(unit => (double)Count(unit))]);

    public int Count(int unit) => links.Of(unit).Length;

    public double[] Totals(double[] values)
    {
        double[] totals = new double[values.Length];
        for (int unit = 0; unit < totals.Length; unit++)
        {
            int start = data.Clusters[data.ClusterOf[unit]].Start;
            foreach (int member in links.Of(unit))
                totals[unit] += values[start + member];
        }

        return totals;
    }

    public Exposures Exposures(Cluster cluster, double[] propensities, double[] baseChances, double sigma) =>
        new LinkedExposures(cluster, links, propensities, TreatmentLaw.WithIntercept(baseChances, sigma), chances =>
            TreatmentLaw.WithIntercept(chances, sigma)
        );

    public DependenceFit Dependence(IReadOnlyList<Cluster> clusters, double[] propensities) =>
        new LinkedDependence(clusters, propensities, links);
}
