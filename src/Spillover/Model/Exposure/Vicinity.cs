namespace Spillover.Model.Exposure;

/// <summary>
/// A cluster's links, as places among its sources. Those are its own units, and then one for each link that leaves it, or
/// for each of the first unit's if all have the same. The others are the neighbours whose treatments stay as they are while
/// a policy moves the members'.
/// </summary>
internal sealed class Vicinity
{
    // In a smaller cluster, sharing the work saves nothing.
    private const int FewestToShare = 8;

    private readonly Cluster _cluster;
    private readonly Adjacency _links;
    private readonly Adjacency? _others;
    private readonly List<int> _outside = [];
    private readonly int[] _members;
    private readonly int[] _otherMembers;

    public Vicinity(Cluster cluster, Adjacency links, Adjacency? others = null)
    {
        _cluster = cluster;
        _links = links;
        _others = others;
        IsShared =
            cluster.Size >= FewestToShare && !HasStrengths && Enumerable.Range(0, cluster.Size).All(HasWhatAllHave);
        _members = Places(links);
        Shared = IsShared ? Kernels.Sequence(Sources) : [];
        _otherMembers = others is null ? [] : Places(others);
    }

    public Cluster Units => _cluster;

    public int Sources => _cluster.Size + _outside.Count;

    /// <summary>Whether each unit's neighbours are the rest of the cluster and the same outsiders, as at one point of a map.</summary>
    public bool IsShared { get; }

    /// <summary>The sources that make up that one neighbourhood, the cluster's own units first.</summary>
    public int[] Shared { get; }

    public bool HasStrengths => _links.Strengths is not null;

    /// <summary>A source's place among all the study's units.</summary>
    public int UnitOf(int source) =>
        source < _cluster.Size ? _cluster.Start + source : _outside[source - _cluster.Size];

    public T[] Gather<T>(T[] byUnit)
    {
        var values = new T[byUnit.Length == 0 ? 0 : Sources];
        for (int source = 0; source < values.Length; source++)
            values[source] = byUnit[UnitOf(source)];
        return values;
    }

    public ReadOnlySpan<int> Members(int unit) => Slice(_links, _members, unit);

    public ReadOnlySpan<int> Others(int unit) => _others is null ? [] : Slice(_others, _otherMembers, unit);

    public ReadOnlySpan<int> Strengths(int unit) => _links.StrengthsOf(_cluster.Start + unit);

    public int Total(int unit) => _links.Total(_cluster.Start + unit);

    private ReadOnlySpan<int> Slice(Adjacency links, int[] places, int unit) =>
        places.AsSpan(
            links.First(_cluster.Start + unit) - links.First(_cluster.Start),
            links.Of(_cluster.Start + unit).Length
        );

    /// <summary>Links are sorted and distinct, so the rest of the cluster is one run among them.</summary>
    private bool HasWhatAllHave(int unit)
    {
        ReadOnlySpan<int> own = _links.Of(_cluster.Start + unit);
        ReadOnlySpan<int> first = _links.Of(_cluster.Start);
        int before = own.IndexOfAnyInRange(0, _cluster.Size - 1);
        int after = own.LastIndexOfAnyInRange(0, _cluster.Size - 1) + 1;
        return before >= 0
            && after - before == _cluster.Size - 1
            && own.Length == first.Length
            && own[..before].SequenceEqual(first[..before])
            && own[after..].SequenceEqual(first[after..])
            && (_others is null || _others.Of(_cluster.Start + unit).SequenceEqual(_others.Of(_cluster.Start)));
    }

    private int[] Places(Adjacency links)
    {
        int[] places = new int[links.First(_cluster.Start + _cluster.Size) - links.First(_cluster.Start)];
        int next = 0;
        int firstOutside = Sources;
        for (int unit = 0; unit < _cluster.Size; unit++)
        {
            int outside = IsShared ? firstOutside : Sources;
            foreach (int member in links.Of(_cluster.Start + unit))
            {
                bool isInside = member >= 0 && member < _cluster.Size;
                places[next++] = isInside ? member : outside++;
                if (outside > Sources)
                    _outside.Add(_cluster.Start + member);
            }
        }

        return places;
    }
}
