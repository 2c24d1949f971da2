using Spillover.Data;
using Spillover.Exposure;
using Spillover.Learning.Numerics;
using Spillover.Neighbourhoods;

namespace Spillover.Networks;

/// <summary>The links, as a neighbourhood, and what there is to say of them.</summary>
internal sealed class NetworkDesign
{
    public const string BetweenCode = "links-between-clusters";

    public const string AloneCode = "few-neighbours";

    private const double MostAlone = 0.9;
    private const int MostMapped = 5_000;
    private const double MostBetween = 0.05;
    private const int Sketches = 4;
    private const int LargestSketch = 150;

    private readonly ClusteredData _data;
    private readonly RowLinks _given;
    private readonly UnitLinks _links;
    private readonly AnalysisOptions _options;
    private readonly bool _isConnected;

    public NetworkDesign(ClusteredData data, RowLinks given, AnalysisOptions options, bool isConnected)
    {
        _options = options;
        _isConnected = isConnected;
        _links = new UnitLinks(data, given, isConnected, options.LinkWeights is not null);
        _data = data;
        _given = given;
        Neighbourhood = new LinkedUnits(data, _links.All());
        if (
            Enumerable.Range(0, data.UnitCount).MaxBy(Neighbourhood.Degree) is var busiest
            && Neighbourhood.Degree(busiest) > Limits.Neighbours
        )
        {
            throw new InputException(
                $"The unit in {Table.RowName(data.SourceRows[busiest])} has "
                    + $"{Neighbourhood.Degree(busiest).Grouped()} neighbours, and the "
                    + $"limit is {Limits.Neighbours.Grouped()}. "
                    + "Check that its id is not a code for an unknown one."
            );
        }
    }

    public LinkedUnits Neighbourhood { get; }

    public (double Outer, INeighbourhood Neighbours)[] Rings() =>
        _options.Rings.Count == 0
            ? []
            :
            [
                .. _options.Radii.Zip(_options.Radii.Prepend(-1), (outer, inner) =>
                    (outer, (INeighbourhood)Ring(inner, outer))
                ),
            ];

    public NetworkSummary Summarise()
    {
        int[] counts = new int[1 + Enumerable.Range(0, _data.UnitCount).Max(Neighbourhood.Degree)];
        for (int unit = 0; unit < _data.UnitCount; unit++)
            counts[Neighbourhood.Degree(unit)]++;

        // Larger clusters show more, up to a size that can still be drawn.
        IEnumerable<Sketch> sketches = _data
            .Clusters.Where(cluster =>
                cluster.Size is > 1 and <= LargestSketch && !_isConnected && _data.Treatment.Length > 0
            )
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
            IsConnected = _isConnected,
            MostNamed = _isConnected ? Hubs.MostNamed(_data, Neighbourhood.Links) : null,
            Map = _options.Map ? Map() : null,
        };
    }

    public Remarks Inspect()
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

        if (_links.WasRounded)
        {
            notices.Add(
                new Notice(
                    "link-weights-rounded",
                    "Each unit's weights are rounded to whole parts of their total, about six for each neighbour and at least 48."
                )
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

        int alone = Enumerable.Range(0, _data.UnitCount).Count(unit => Neighbourhood.Degree(unit) == 0);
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

        int between = _given.Dropped.GetValueOrDefault(UnitLinks.Between) * (_given.IsUndirected ? 2 : 1);
        if (between > MostBetween * (between + links))
        {
            warnings.Add(
                new Notice(
                    BetweenCode,
                    $"{((double)between / (between + links)).Percent()} of the links join different clusters. "
                        + "They are dropped, but such clusters are not independent, "
                        + "so spillover is understated and intervals may be too narrow. Keep them with --connected."
                )
            );
        }

        return new Remarks(notices, warnings);
    }

    private LinkedUnits Ring(double inner, double outer)
    {
        bool IsInside(double distance) => distance > inner && distance <= outer;
        Adjacency ring = _links.At(IsInside);
        return ring.LinkCount > 0
            ? new LinkedUnits(_data, ring)
            {
                Around = (Neighbourhood.Links, _links.At(distance => !IsInside(distance))),
            }
            : throw new InputException(
                $"No unit has a neighbour in the ring that ends at {outer.Exact()}. Leave that radius out."
            );
    }

    private MapPoint[] Map()
    {
        double[] treated = Neighbourhood.Totals(Array.ConvertAll(_data.Treatment, own => (double)own));
        return
        [
            .. from unit in new RandomStream(0).Permutation(_data.UnitCount).Take(MostMapped)
            let place = _given.Map?.Position(_data.SourceRows[unit])
            where place is not null
            select new MapPoint(place.Value.X, place.Value.Y, _data.Treatment[unit] == 1, treated[unit] > 0),
        ];
    }
}
