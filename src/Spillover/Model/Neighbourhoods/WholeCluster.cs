using System.Numerics;
using System.Runtime.CompilerServices;

namespace Spillover.Model.Neighbourhoods;

/// <summary>A unit's neighbours are the rest of its cluster.</summary>
internal sealed class WholeCluster(ClusteredData data) : INeighbourhood
{
    public const string SizeName = "cluster size";

    public Feature Size() =>
        new(SizeName, Array.ConvertAll(data.ClusterOf, cluster => (double)data.Clusters[cluster].Size));

    public int Count(int unit) => data.Clusters[data.ClusterOf[unit]].Size - 1;

    public double[] Totals(double[] values)
    {
        double[] totals = new double[values.Length];
        foreach (var cluster in data.Clusters)
        {
            double total = Kernels.Sum(values.AsSpan(cluster.Start, cluster.Size));
            for (int unit = cluster.Start; unit < cluster.Start + cluster.Size; unit++)
                totals[unit] = total - values[unit];
        }
        return totals;
    }

    [MethodImpl(Kernels.Hot)]
    public void WeightedTotals(ReadOnlySpan<Vector<double>> values, Span<Vector<double>> totals)
    {
        foreach (var cluster in data.Clusters)
        {
            Vector<double> total = default;
            foreach (var value in values.Slice(cluster.Start, cluster.Size))
                total += value;
            for (int unit = cluster.Start; unit < cluster.Start + cluster.Size; unit++)
                totals[unit] = total - values[unit];
        }
    }

    public double[] TotalsInGroup(double[] values, int[] groupOf)
    {
        (int, int) Cell(int unit) => (data.ClusterOf[unit], groupOf[unit]);
        var totals = Enumerable
            .Range(0, values.Length)
            .AggregateBy(Cell, 0.0, (total, unit) => total + values[unit])
            .ToDictionary();
        return Arrays.Of(values.Length, unit => totals[Cell(unit)] - values[unit]);
    }

    public Exposures Exposures(Cluster cluster, UnitChances chances)
    {
        double[] own = chances.Of(cluster);
        return new ClusterExposures(
            cluster,
            own,
            chances.Drawn?.Invoke(own, ClusteredData.UnitsOf([cluster]), [])
                ?? TreatmentLaw.WithIntercept(chances.Base(own), chances.Sigma)
        );
    }

    public DependenceFit Dependence(IReadOnlyList<Cluster> clusters, double[] propensities) =>
        new(clusters, propensities);
}
