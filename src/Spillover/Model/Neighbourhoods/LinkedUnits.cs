using System.Numerics;
using System.Runtime.CompilerServices;

namespace Spillover.Model.Neighbourhoods;

/// <summary>A unit's neighbours are those that it is linked to.</summary>
internal sealed class LinkedUnits(ClusteredData data, Adjacency links) : INeighbourhood
{
    public const string SizeName = "number of neighbours";

    public Adjacency Links => links;

    /// <summary>
    /// By unit, the start of its cluster, from which its neighbours' places count.
    /// </summary>
    public int[] Starts => field ??= Array.ConvertAll(data.ClusterOf, cluster => data.Clusters[cluster].Start);

    /// <summary>Where these links are one ring of a neighbourhood, all of its links and those of its other rings.</summary>
    public (Adjacency All, Adjacency Others)? Around { get; init; }

    public Feature Size() => new(SizeName, Arrays.Of(data.UnitCount, unit => (double)Degree(unit)));

    public int Degree(int unit) => links.Of(unit).Length;

    public int Count(int unit) => links.Total(unit);

    public double[] Totals(double[] values)
    {
        double[] totals = new double[values.Length];
        for (int unit = 0, link = 0; unit < totals.Length; unit++)
        {
            int start = data.Clusters[data.ClusterOf[unit]].Start;
            foreach (int member in links.Of(unit))
                totals[unit] += values[start + member] * (links.Strengths?[link++] ?? 1);
        }

        return totals;
    }

    public double[] WeightedTotals(double[] values)
    {
        double[] totals = new double[values.Length];
        for (int unit = 0, link = 0; unit < totals.Length; unit++)
        {
            int start = Starts[unit];
            foreach (int member in links.Of(unit))
                totals[unit] += values[start + member] * (links.Weights?[link++] ?? 1);
        }

        return totals;
    }

    [MethodImpl(Kernels.Hot)]
    public void WeightedTotals(ReadOnlySpan<Vector<double>> values, Span<Vector<double>> totals)
    {
        int[] starts = Starts;
        double[]? weights = links.Weights;
        for (int unit = 0, link = 0; unit < starts.Length; unit++)
        {
            Vector<double> total = default;
            foreach (int member in links.Of(unit))
            {
                total += weights is null
                    ? values[starts[unit] + member]
                    : values[starts[unit] + member] * weights[link++];
            }
            totals[unit] = total;
        }
    }

    public double[] TotalsInGroup(double[] values, int[] groupOf)
    {
        double[] totals = new double[values.Length];
        for (int unit = 0, link = 0; unit < totals.Length; unit++)
        {
            foreach (int member in links.Of(unit))
            {
                double weight = links.Weights?[link++] ?? 1;
                totals[unit] +=
                    groupOf[Starts[unit] + member] == groupOf[unit] ? weight * values[Starts[unit] + member] : 0;
            }
        }
        return totals;
    }

    public Exposures Exposures(Cluster cluster, UnitChances chances)
    {
        var vicinity = new Vicinity(cluster, links, Around?.Others);
        double[] propensities = vicinity.Gather(chances.Propensities);
        return new LinkedExposures(vicinity, propensities, chances.Base(propensities), chances.Law)
        {
            Tilt = chances.Tilt,
            Drawn = chances.Drawn,
        };
    }

    public DependenceFit Dependence(IReadOnlyList<Cluster> clusters, double[] propensities) =>
        new LinkedDependence(clusters, propensities, Around?.All ?? links);

    public UnitChances Refined(UnitChances chances, IReadOnlyList<Cluster> clusters)
    {
        int stride = 1 + links.LinkCount / LinkedDependence.EnoughLinks;
        IEnumerable<Cluster> sample = clusters.Where((_, place) => place % stride == 0);
        return chances with { Tilt = PeerTiltFit.Of(sample.Select(cluster => Exposures(cluster, chances))) };
    }
}
