using System.Runtime.CompilerServices;
using Spillover.Data;
using Spillover.Exposure;
using Spillover.Learning.Numerics;

namespace Spillover.Averages;

/// <summary>Units with weights, all together and within groups.</summary>
internal sealed class WeightedAverage : IAverage
{
    private readonly double[] _weights;
    private readonly int[]? _groups;
    private readonly double[] _scales;

    /// <summary>Groups count from 0, and a unit in none has −1.</summary>
    public WeightedAverage(ClusteredData data, double[] weights, int[]? groups, int groupCount)
    {
        _weights = weights;
        _groups = groups;
        Totals = [.. Enumerable.Range(0, 1 + groupCount).Select(_ => new double[data.Clusters.Length])];
        for (int unit = 0; unit < weights.Length; unit++)
        {
            Totals[0][data.ClusterOf[unit]] += weights[unit];
            if (groups?[unit] >= 0)
                Totals[1 + groups[unit]][data.ClusterOf[unit]] += weights[unit];
        }

        _scales = Array.ConvertAll(Totals, totals => totals.Length / Kernels.Sum(totals));
        Totals = [.. Totals.Zip(_scales, (totals, scale) => Array.ConvertAll(totals, total => total * scale))];
    }

    /// <summary>By domain, each cluster's weight.</summary>
    public double[][] Totals { get; }

    public int Domains => Totals.Length;

    public bool IsPlain => false;

    public UnitShare Share(Cluster cluster, int unit)
    {
        double weight = _weights[cluster.Start + unit];
        int domain = 1 + (_groups?[cluster.Start + unit] ?? -1);
        return new UnitShare(weight * _scales[0], domain, domain == 0 ? 0 : weight * _scales[domain]);
    }

    [MethodImpl(Kernels.Hot)]
    public void Aggregate(Cluster cluster, UnitValues units, Span<ClusterValue> byDomain)
    {
        for (int domain = 0; domain < byDomain.Length; domain++)
            byDomain[domain] = new ClusterValue(default, default, Totals[domain][cluster.Index] * units.ShareTreated);

        for (int unit = 0; unit < cluster.Size; unit++)
        {
            // A unit of no weight may have a value that overflowed.
            var (ofAll, domain, ofGroup) = Share(cluster, unit);
            if (ofAll == 0)
                continue;
            Add(ref byDomain[0], ofAll, units, unit);
            Add(ref byDomain[domain], ofGroup, units, unit);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(ref ClusterValue sum, double weight, UnitValues units, int unit) =>
        sum = new ClusterValue(
            sum.Influence + weight * units.Influence[unit],
            sum.Weights + weight * units.Weights[unit],
            sum.ShareTreated
        );
}
