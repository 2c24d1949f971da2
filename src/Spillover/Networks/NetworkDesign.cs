using System.Runtime.InteropServices;
using Spillover.Data;
using Spillover.Exposure;
using Spillover.Neighbourhoods;

namespace Spillover.Networks;

/// <summary>The links that lie within clusters, as a neighbourhood, and what there is to say of them.</summary>
internal sealed class NetworkDesign
{
    public const string BetweenCode = "links-between-clusters";

    public const string AloneCode = "few-neighbours";

    private const double MostAlone = 0.9;
    private const string Between = "between clusters";
    private const double MostBetween = 0.05;
    private const int Sketches = 4;
    private const int LargestSketch = 150;

    private readonly ClusteredData _data;
    private readonly RowLinks _given;

    public NetworkDesign(ClusteredData data, RowLinks given)
    {
        _data = data;
        _given = given;
        Neighbourhood = new LinkedUnits(data, new Adjacency(data, Within()));
        if (
            Enumerable.Range(0, data.UnitCount).MaxBy(Neighbourhood.Count) is var busiest
            && Neighbourhood.Count(busiest) > Limits.Neighbours
        )
        {
            throw new InputException(
                $"The unit in {Table.RowName(data.SourceRows[busiest])} has "
                    + $"{Neighbourhood.Count(busiest).Grouped()} neighbours, and the "
                    + $"limit is {Limits.Neighbours.Grouped()}. "
                    + "Check that its id is not a code for an unknown one."
            );
        }
    }

    public LinkedUnits Neighbourhood { get; }

    public NetworkSummary Summarise()
    {
        int[] counts = new int[1 + Enumerable.Range(0, _data.UnitCount).Max(Neighbourhood.Count)];
        for (int unit = 0; unit < _data.UnitCount; unit++)
            counts[Neighbourhood.Count(unit)]++;

        // Larger clusters show more, up to a size that can still be drawn.
        IEnumerable<Sketch> sketches = _data
            .Clusters.Where(cluster => cluster.Size is > 1 and <= LargestSketch && _data.Treatment.Length > 0)
            .OrderBy(cluster => Math.Abs(cluster.Size - 40))
            .Take(Sketches)
            .Select(cluster => new Sketch(
                cluster.Id,
                cluster.Treatment.ToArray(),
                [
                    .. Enumerable
                        .Range(cluster.Start, cluster.Size)
                        .Select(unit => Neighbourhood.Links.Of(unit).ToArray()),
                ]
            ));
        return new NetworkSummary
        {
            LinksSha256 = _given.Sha256,
            Reading = _given.Reading,
            Links = Neighbourhood.Links.LinkCount,
            Dropped =
            [
                .. _given
                    .Dropped.OrderBy(reason => reason.Key, StringComparer.Ordinal)
                    .Select(reason => new DroppedLinks { Reason = reason.Key, Links = reason.Value }),
            ],
            Neighbours = counts,
            Sketches = [.. sketches],
        };
    }

    public Remarks Inspect(bool clustersAreComponents)
    {
        List<Notice> notices = [];
        List<Notice> warnings = [];
        string dropped = string.Join(
            "; ",
            _given.Dropped.Select(reason => $"{reason.Value.Grouped()} {reason.Key}").Order(StringComparer.Ordinal)
        );
        int links = Neighbourhood.Links.LinkCount;
        if (links == 0)
        {
            throw new InputException(
                "No unit has a "
                    + $"neighbour{(dropped == "" ? "" : $" (links dropped: {dropped})")}. "
                    + "Check the links, or the radius, which is in metres; and --cluster."
            );
        }

        int largest = _data.Clusters.Max(cluster => cluster.Size);
        if (clustersAreComponents && 2L * largest > _data.UnitCount)
        {
            throw new InputException(
                $"One connected component holds {largest.Grouped()} of the "
                    + $"{_data.UnitCount.Counted("unit")}, and the method needs many independent blocks. "
                    + "Name blocks such as villages with --cluster, which drops the links "
                    + "between them, or use a smaller --radius."
            );
        }

        if (dropped != "")
        {
            notices.Add(
                new Notice(
                    "links-dropped",
                    $"Some links are dropped, and a unit's share treated is of the neighbours that remain: {dropped}."
                )
            );
        }

        int alone = Enumerable.Range(0, _data.UnitCount).Count(unit => Neighbourhood.Count(unit) == 0);
        if (_given.Reading is null && alone > MostAlone * _data.UnitCount)
        {
            warnings.Add(
                new Notice(
                    AloneCode,
                    $"{((double)alone / _data.UnitCount).Percent()} of the units have no neighbour within the radius, "
                        + "so there is next to no spillover to find. The radius is in metres: for 2 km, give --radius 2000."
                )
            );
        }

        int between = _given.Dropped.GetValueOrDefault(Between) * (_given.IsUndirected ? 2 : 1);
        if (between > MostBetween * (between + links))
        {
            warnings.Add(
                new Notice(
                    BetweenCode,
                    $"{((double)between / (between + links)).Percent()} of the links join different clusters. "
                        + "They are dropped, but such clusters are not independent, "
                        + "so spillover is understated and intervals may be too narrow. Give --cluster larger blocks."
                )
            );
        }

        return new Remarks(notices, warnings);
    }

    private static void SortDistinct(List<long> pairs, Action repeated)
    {
        Span<long> sorted = CollectionsMarshal.AsSpan(pairs);
        sorted.Sort();
        int kept = 0;
        foreach (long pair in sorted)
        {
            if (kept > 0 && sorted[kept - 1] == pair)
                repeated();
            else
                sorted[kept++] = pair;
        }

        CollectionsMarshal.SetCount(pairs, kept);
    }

    /// <summary>Turns the given pairs of rows into pairs of units, in place.</summary>
    private ReadOnlySpan<long> Within()
    {
        int[] unitOf = new int[_data.Table.RowCount];
        foreach (var (unit, row) in _data.SourceRows.Index())
            unitOf[row] = unit;

        List<long> pairs = _given.Pairs;
        int kept = 0;
        for (int link = 0; link < pairs.Count; link++)
        {
            var (row, neighbour) = Adjacency.Ends(pairs[link]);
            if (_data.ClusterOf[unitOf[row]] == _data.ClusterOf[unitOf[neighbour]])
                pairs[kept++] = Adjacency.Pair(unitOf[row], unitOf[neighbour]);
            else
                _given.Drop(Between);
        }

        CollectionsMarshal.SetCount(pairs, kept);
        SortDistinct(pairs, () => _given.Drop("repeated"));
        if (_given.IsUndirected)
        {
            pairs.AddRange([.. pairs.Select(Adjacency.Ends).Select(ends => Adjacency.Pair(ends.Neighbour, ends.Unit))]);
            SortDistinct(pairs, () => { });
        }

        return pairs.Count <= Limits.Links
            ? CollectionsMarshal.AsSpan(pairs)
            : throw new InputException(
                $"There are {pairs.Count.Grouped()} links, and the limit is "
                    + $"{Limits.Links.Grouped()}. Keep each unit's closest ties."
            );
    }
}
