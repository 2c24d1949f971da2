namespace Spillover.Designs.Networks;

/// <summary>The links, as a neighbourhood, and what there is to say of them.</summary>
internal sealed class LinkedNetwork
{
    // Threshold: A greater share of units with no neighbour is `few-neighbours`, since the radius is then likely to be
    // in the wrong unit.
    private const double MostAlone = 0.9;

    // More points would only blot a map.
    private const int MostMapped = 5_000;

    // Threshold: A greater share of links that join clusters is `links-between-clusters`. A few do little to their
    // independence.
    private const double MostBetween = 0.05;

    // Threshold: A greater share of links to no unit makes `links-dropped` a warning. Any survey has a few.
    private const double MostLost = 0.05;

    // Threshold: With a greater share it marks every row, since the exposure is then badly mismeasured.
    private const double MostLostUnmarked = 0.25;

    private readonly ClusteredData _data;
    private readonly RowLinks _given;
    private readonly UnitLinks _links;
    private readonly AnalysisOptions _options;
    private readonly bool _isConnected;

    public LinkedNetwork(ClusteredData data, RowLinks given, AnalysisOptions options, bool isConnected)
    {
        _options = options;
        _isConnected = isConnected;
        _links = new UnitLinks(data, given, isConnected, options.LinkWeights is not null);
        _data = data;
        _given = given;
        Neighbourhood = new LinkedUnits(data, _links.All());
    }

    public static Check LinksBetweenClusters { get; } = Check.MarkingAll("links-between-clusters");

    public static Check FewNeighbours { get; } = Check.MarkingAll("few-neighbours");

    /// <summary>A few lost links only change whom the question is about. Many hide much of the spillover.</summary>
    public static Check LinksDropped { get; } =
        new("links-dropped", facts =>
            Finding.Of(facts.Raised("links-dropped"), _ =>
                facts.Study.Summary<NetworkSummary>() is { } network
                && LostShare(network.Dropped.Select(links => (links.Reason, links.Links)), network.Links)
                    > MostLostUnmarked
            )
        );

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

    public Notice? RequireSummable()
    {
        if (
            Enumerable.Range(0, _data.UnitCount).MaxBy(Neighbourhood.Degree) is var busiest
            && Neighbourhood.Degree(busiest) > Limits.Neighbours
        )
        {
            throw new InputException(
                $"The unit in {Table.RowName(_data.SourceRows[busiest])} has {Neighbourhood.Degree(busiest).Grouped()} neighbours, and the "
                    + $"limit is {Limits.Neighbours.Grouped()}. Check that its id is not a code for an unknown one."
            );
        }
        return !_links.WasRounded
            ? null
            : new Notice(
                "link-weights-rounded",
                "Each unit's weights are rounded to whole parts of their total, about six for each neighbour and at least 48."
            );
    }

    /// <summary>A map is drawn only where it is known who is treated.</summary>
    public NetworkSummary Summarise(int[] treated)
    {
        int[] counts = new int[1 + Enumerable.Range(0, _data.UnitCount).Max(Neighbourhood.Degree)];
        for (int unit = 0; unit < _data.UnitCount; unit++)
            counts[Neighbourhood.Degree(unit)]++;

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

            IsConnected = _isConnected,
            MostNamed = _isConnected ? Hubs.MostNamed(_data, Neighbourhood.Links) : null,
            Map = _options.Map && treated is not [] ? Map(treated) : null,
        };
    }

    public Messages Inspect()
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
                    + "Check the links, or the radius, which is in metres; and --cluster. If nobody is meant to have one, give --radius 0."
            );
        }

        if (dropped != "")
        {
            string message =
                $"Some links are dropped, and a unit's share treated is of the neighbours that remain: {dropped}.";
            bool isMany =
                LostShare(
                    _given.Dropped.Select(reason => (reason.Key, reason.Value)),
                    links / (_given.IsUndirected ? 2 : 1)
                ) > MostLost;
            (isMany ? warnings : notices).Add(
                LinksDropped.Raise(
                    message
                        + (
                            isMany
                                ? $" Spillover through them is not counted. Check that {(_options.Links is null ? "the columns of neighbours and --id" : "both files")} spell the ids alike."
                                : ""
                        )
                ) with
                {
                    Particulars = _given.Unmatched is []
                        ? null
                        : $"no unit of the analysis has the id {_given.Unmatched.Select(Phrases.Quoted).Listed()}",
                }
            );
        }

        int alone = Enumerable.Range(0, _data.UnitCount).Count(unit => Neighbourhood.Degree(unit) == 0);
        if (_given.Reading is null && alone > MostAlone * _data.UnitCount)
        {
            warnings.Add(
                FewNeighbours.Raise(
                    $"{((double)alone / _data.UnitCount).Percent()} of the units have no neighbour within the radius, "
                        + "so there is next to no spillover to find. The radius is in metres: for 2 km, give --radius 2000."
                )
            );
        }

        int between = _given.Dropped.GetValueOrDefault(UnitLinks.Between) * (_given.IsUndirected ? 2 : 1);
        if (between > MostBetween * (between + links))
        {
            warnings.Add(
                LinksBetweenClusters.Raise(
                    $"{((double)between / (between + links)).Percent()} of the links join different clusters. "
                        + "They are dropped, but such clusters are not independent, "
                        + "so spillover is understated and intervals may be too narrow. Keep them with --connected.",
                    new Remedy(options => options with { Connected = true })
                )
            );
        }

        return new Messages(notices, warnings);
    }

    /// <summary>Links that are repeated, or lead to their own unit, hide nothing.</summary>
    private static double LostShare(IEnumerable<(string Reason, int Links)> dropped, int used)
    {
        double lost = dropped.Where(links => LinkMatcher.LostReasons.Contains(links.Reason)).Sum(links => links.Links);
        return lost / (lost + used);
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

    private MapPoint[] Map(int[] treated)
    {
        double[] exposed = Neighbourhood.Totals(Array.ConvertAll(treated, own => (double)own));
        return
        [
            .. from unit in new RandomStream(0).Permutation(_data.UnitCount).Take(MostMapped)
            let place = _given.Map?.Position(_data.SourceRows[unit])
            where place is not null
            select new MapPoint(place.Value.X, place.Value.Y, treated[unit] == 1, exposed[unit] > 0),
        ];
    }
}
