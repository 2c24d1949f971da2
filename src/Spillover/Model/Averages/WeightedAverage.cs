using System.Runtime.CompilerServices;

namespace Spillover.Model.Averages;

/// <summary>Units with weights, all together and within groups.</summary>
internal sealed class WeightedAverage : IAverage
{
    private readonly ClusteredData _data;
    private readonly double[] _weights;
    private readonly int[]? _groups;
    private readonly DomainShare[][] _byKind;
    private readonly int[]?[] _members;
    private readonly IndexLists _domains;

    /// <summary>Groups count from 0, and a unit in none has −1.</summary>
    public WeightedAverage(ClusteredData data, double[] weights, int[]? groups, int groupCount)
    {
        _data = data;
        _weights = weights;
        _groups = groups;
        var populations = new Populations(1 + groupCount, HasIneligible: data.Eligible is not null);
        _byKind = populations.ByKind();
        IndexLists members = IndexLists.Of(data.Clusters.Length, AddDomains).Transposed(populations.Domains);
        _members = Arrays.Of(members.Keys, domain => Few(members, domain));
        _domains = IndexLists
            .Of(members.Keys, (domain, clusters) =>
                clusters.AddRange(_members[domain] ?? Kernels.Sequence(data.Clusters.Length))
            )
            .Transposed(data.Clusters.Length);
        Totals = Sum(populations);
        double[] scales = Array.ConvertAll(Totals, own => own.Total is > 0 and var sum ? own.Count / sum : 0);
        foreach (var (own, scale) in Totals.Zip(scales))
            Kernels.Scale(own.Kept, scale);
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
    public ClusterValues[] Totals { get; }

    public Populations Populations { get; }

    public bool IsPlain => false;

    public UnitShare Share(Cluster cluster, int unit) => Share(cluster.Start + unit);

    public int GroupOf(int unit) => _groups?[unit] ?? -1;

    public int[]? MembersOf(int domain) => _members[domain];

    public ReadOnlySpan<int> DomainsOf(Cluster cluster) => _domains[cluster.Index];

    [MethodImpl(Kernels.Hot)]
    public void Aggregate(Cluster cluster, UnitValues units, Span<ClusterValue> byDomain)
    {
        foreach (int domain in DomainsOf(cluster))
        {
            double total = Totals[domain].Kept[Totals[domain].PlaceOf(cluster.Index)];
            byDomain[domain] = new ClusterValue(default, default, total * units.ShareTreated);
        }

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

    private void AddDomains(int cluster, List<int> domains)
    {
        int first = domains.Count;
        Cluster own = _data.Clusters[cluster];
        for (int unit = own.Start; unit < own.Start + own.Size; unit++)
        {
            foreach (var (domain, _) in _weights[unit] == 0 ? [] : Share(unit).Domains)
            {
                if (domains.IndexOf(domain, first) < 0)
                    domains.Add(domain);
            }
        }
    }

    /// <summary>Null for all units together, and for a domain in most clusters, where a list would save nothing.</summary>
    private int[]? Few(IndexLists members, int domain) =>
        domain > 0 && 2 * members[domain].Length <= _data.Clusters.Length ? members[domain].ToArray() : null;

    /// <summary>The eligible units of a set are kept for the same clusters as all of it.</summary>
    private ClusterValues[] Sum(Populations populations)
    {
        ClusterValues[] totals = Arrays.Of(populations.Count, population =>
            ClusterValues.Zeros(_data.Clusters.Length, _members[population % populations.Domains])
        );
        for (int unit = 0; unit < _weights.Length; unit++)
        {
            foreach (var (domain, counts) in _weights[unit] == 0 ? [] : Share(unit).Domains)
            {
                int place = totals[domain].PlaceOf(_data.ClusterOf[unit]);
                totals[domain].Kept[place] += _weights[unit];
                if (populations.Of(domain, 1) != domain)
                    totals[populations.Of(domain, 1)].Kept[place] += counts.Treated * _weights[unit];
            }
        }

        return totals;
    }
}
