using System.Runtime.CompilerServices;
using Spillover.Data;
using Spillover.Exposure;
using Spillover.Learning.Numerics;

namespace Spillover.Averages;

/// <summary>Units with weights, all together and within groups.</summary>
internal sealed class WeightedAverage : IAverage
{
    private readonly ClusteredData _data;
    private readonly double[] _weights;
    private readonly int[]? _groups;
    private readonly DomainShare[][] _byKind;

    /// <summary>Groups count from 0, and a unit in none has −1.</summary>
    public WeightedAverage(ClusteredData data, double[] weights, int[]? groups, int groupCount)
    {
        _data = data;
        _weights = weights;
        _groups = groups;
        var populations = new Populations(1 + groupCount, HasIneligible: data.Eligible is not null);
        _byKind = populations.ByKind();
        double[][] totals = Sum(populations);
        double[] scales = Array.ConvertAll(totals, own => Kernels.Sum(own) is > 0 and var sum ? own.Length / sum : 0);
        Totals = [.. totals.Zip(scales, (own, scale) => Array.ConvertAll(own, total => total * scale))];
        Populations = populations with
        {
            Vacant = [.. Enumerable.Range(0, scales.Length).Where(population => scales[population] == 0)],
        };
        Means ScalesOf(int domain) =>
            new(scales[domain], scales[populations.Of(domain, 1)], scales[populations.Of(domain, 2)]);
        _byKind = Array.ConvertAll(_byKind, kind =>
            Array.ConvertAll(kind, share => share with { Scale = share.Scale * ScalesOf(share.Domain) })
        );
    }

    /// <summary>By population, each cluster's weight.</summary>
    public double[][] Totals { get; }

    public Populations Populations { get; }

    public bool IsPlain => false;

    public UnitShare Share(Cluster cluster, int unit) => Share(cluster.Start + unit);

    public int GroupOf(int unit) => _groups?[unit] ?? -1;

    [MethodImpl(Kernels.Hot)]
    public void Aggregate(Cluster cluster, UnitValues units, Span<ClusterValue> byDomain)
    {
        for (int domain = 0; domain < byDomain.Length; domain++)
            byDomain[domain] = new ClusterValue(default, default, Totals[domain][cluster.Index] * units.ShareTreated);
        for (int unit = 0; unit < cluster.Size; unit++)
        {
            // A unit of no weight may have a value that overflowed.
            var (weight, domains) = Share(cluster.Start + unit);
            if (weight == 0)
                continue;
            foreach (var (domain, scale) in domains)
                Add(ref byDomain[domain], weight * scale, units, unit);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(ref ClusterValue sum, Means weight, UnitValues units, int unit) =>
        sum = new ClusterValue(
            sum.Influence + weight * units.Influence[unit],
            sum.Weights + weight * units.Weights[unit],
            sum.ShareTreated
        );

    private UnitShare Share(int unit) =>
        new(_weights[unit], _byKind[2 * (1 + GroupOf(unit)) + (_data.IsEligible(unit) ? 0 : 1)]);

    private double[][] Sum(Populations populations)
    {
        double[][] totals = [.. Enumerable.Range(0, populations.Count).Select(_ => new double[_data.Clusters.Length])];
        for (int unit = 0; unit < _weights.Length; unit++)
        {
            foreach (var (domain, counts) in Share(unit).Domains)
            {
                totals[domain][_data.ClusterOf[unit]] += _weights[unit];
                if (populations.Of(domain, 1) != domain)
                    totals[populations.Of(domain, 1)][_data.ClusterOf[unit]] += counts.Treated * _weights[unit];
            }
        }

        return totals;
    }
}
