using System.Runtime.InteropServices;

namespace Spillover.Designs.Networks;

/// <summary>The links as sorted and distinct pairs of units, from which neighbourhoods are cut.</summary>
internal sealed class UnitLinks
{
    public const string Between = "between clusters";

    // Weights that are not small whole numbers are rounded to so many steps for each neighbour, and to at least so many in all.
    private const int StepsForLink = 6;
    private const int FewestSteps = 48;

    private readonly ClusteredData _data;
    private readonly List<long> _pairs;
    private readonly List<LinkValues> _values;
    private readonly bool _isWeighted;

    /// <summary>Takes over the given lists, and counts there the links that it drops.</summary>
    public UnitLinks(ClusteredData data, RowLinks given, bool crossesClusters, bool isWeighted)
    {
        _data = data;
        _pairs = given.Pairs;
        _values = given.Values;
        _isWeighted = isWeighted;
        int[] unitOf = new int[data.Table.RowCount];
        foreach (var (unit, row) in data.SourceRows.Index())
            unitOf[row] = unit;
        foreach (ref long pair in CollectionsMarshal.AsSpan(_pairs))
            pair = Adjacency.Pair(unitOf[Adjacency.Ends(pair).Unit], unitOf[Adjacency.Ends(pair).Neighbour]);
        bool IsKept(int link) =>
            crossesClusters
            || data.ClusterOf[Adjacency.Ends(_pairs[link]).Unit]
                == data.ClusterOf[Adjacency.Ends(_pairs[link]).Neighbour];
        Keep(IsKept, () => given.Drop(Between));
        SortDistinct(() => given.Drop("repeated"));
        if (given.MayBeUndirected)
            LinkDirection.Ask(_pairs, data.UnitCount);
        if (given.IsUndirected)
        {
            _pairs.AddRange(_pairs.ConvertAll(LinkDirection.Reversed));
            _values.AddRange([.. _values]);
            SortDistinct(() => { });
        }

        if (_pairs.Count > Limits.Links)
        {
            throw new InputException(
                $"There are {_pairs.Count.Grouped()} links, and the limit is {Limits.Links.Grouped()}. Keep each unit's closest ties."
            );
        }
    }

    public bool WasRounded { get; private set; }

    public Adjacency All() =>
        new(_data, CollectionsMarshal.AsSpan(_pairs))
        {
            Strengths = Strengths(_pairs, _values),
            Weights = Weights(_values),
        };

    public Adjacency At(Func<double, bool> distance)
    {
        List<long> pairs = [.. _pairs.Where((_, link) => distance(_values[link].Distance))];
        List<LinkValues> values = _values.FindAll(link => distance(link.Distance));
        return new Adjacency(_data, CollectionsMarshal.AsSpan(pairs))
        {
            Strengths = Strengths(pairs, values),
            Weights = Weights(values),
        };
    }

    private double[]? Weights(List<LinkValues> values) => _isWeighted ? [.. values.Select(link => link.Weight)] : null;

    private int[]? Strengths(List<long> pairs, List<LinkValues> values)
    {
        if (!_isWeighted)
            return null;
        int[] strengths = new int[pairs.Count];
        for (int first = 0, end = 0; first < pairs.Count; first = end)
        {
            while (end < pairs.Count && Adjacency.Ends(pairs[end]).Unit == Adjacency.Ends(pairs[first]).Unit)
                end++;
            Whole([.. values[first..end].Select(link => link.Weight)]).CopyTo(strengths, first);
        }

        return strengths.AsSpan().ContainsAnyExcept(1) ? strengths : null;
    }

    /// <summary>The smallest whole numbers in proportion to one unit's weights, or else the nearest of a few more.</summary>
    private int[] Whole(double[] weights)
    {
        int most = Math.Max(FewestSteps, StepsForLink * weights.Length);
        double least = weights.Min();
        double total = weights.Sum();
        for (int steps = 1; steps * total / least <= 2 * most; steps++)
        {
            double unit = least / steps;
            if (Array.TrueForAll(weights, weight => Math.Abs(weight / unit - Math.Round(weight / unit)) < 1e-6))
                return Array.ConvertAll(weights, weight => (int)Math.Round(weight / unit));
        }

        WasRounded = true;
        return Array.ConvertAll(weights, weight => Math.Max(1, (int)Math.Round(most * weight / total)));
    }

    /// <summary>Of a repeated link, the strongest and nearest form is kept.</summary>
    private void SortDistinct(Action repeated)
    {
        if (_values.Count == 0)
            Radix.Sort(CollectionsMarshal.AsSpan(_pairs));
        else
            CollectionsMarshal.AsSpan(_pairs).Sort(CollectionsMarshal.AsSpan(_values));
        for (int link = _values.Count - 1; link > 0; link--)
        {
            if (_pairs[link] == _pairs[link - 1])
            {
                _values[link - 1] = new LinkValues(
                    Math.Max(_values[link].Weight, _values[link - 1].Weight),
                    Math.Min(_values[link].Distance, _values[link - 1].Distance)
                );
            }
        }

        long previous = -1;
        Keep(link => previous != (previous = _pairs[link]), repeated);
    }

    private void Keep(Func<int, bool> isKept, Action dropped)
    {
        int kept = 0;
        for (int link = 0; link < _pairs.Count; link++)
        {
            if (!isKept(link))
            {
                dropped();
                continue;
            }

            if (_values.Count > 0)
                _values[kept] = _values[link];
            _pairs[kept++] = _pairs[link];
        }

        CollectionsMarshal.SetCount(_pairs, kept);
        CollectionsMarshal.SetCount(_values, Math.Min(kept, _values.Count));
    }
}
