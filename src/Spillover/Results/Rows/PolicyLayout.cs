namespace Spillover.Results.Rows;

/// <summary>Means under policies, and the effects that are made of them.</summary>
internal sealed record PolicyLayout(
    GridDescription[] Grids,
    string[] Groups,
    NamedResponse[] Responses,
    EffectScale[] Ratios
) : ILayout
{
    public static Estimand[] RingEstimands { get; } =
    [Estimand.SpilloverTreated, Estimand.SpilloverUntreated, Estimand.SpilloverIneligible];

    public Populations Populations { get; init; } = new(1 + Groups.Length);

    /// <summary>The outer radii of the rings that have spillover rows of their own.</summary>
    public double[] Rings { get; init; } = [];

    public int PolicyValues => Grids.Sum(grid => grid.Values.Count);

    public double[] Horizons => [.. Responses.Select(response => response.Horizon).OfType<double>().Distinct()];

    /// <summary>The whole neighbourhood, and then each ring.</summary>
    public IEnumerable<double?> Neighbourhoods => Rings.Select(ring => (double?)ring).Prepend(null);

    private IEnumerable<Facet> Facets =>
        from level in Groups.Prepend(null)
        from ring in Neighbourhoods
        from response in Responses
        where response.Measure == Measure.Outcome
        select new Facet(level, response.Horizon, ring);

    public static PolicyLayout Plain(GridDescription[] grids) => new(grids, [], [NamedResponse.Outcome], []);

    public IEnumerable<RowDefinition> Rows()
    {
        GridPoint[] points = Grids.Points();
        return
        [
            .. from facet in Facets
            from point in Enumerable.Range(0, points.Length)
            from row in Rows(facet, points, point, points[point].Reference)
            select row,
        ];
    }

    public IEnumerable<RowDefinition> Contrast(int point, int reference) =>
        Facets
            .SelectMany(facet => Rows(facet, Grids.Points(), point, reference))
            .Where(row => row.Estimand.Kind.HasReference);

    public IEnumerable<PolicySupport> Support(RunEvidence evidence)
    {
        Estimand[] means = Estimands.OfMeans[..(Populations.HasIneligible ? 4 : 3)];
        return
        [
            .. from facet in Facets
            from point in Grids.Points().Index()
            select PolicySupport.Of(
                point.Item,
                facet,
                Array.ConvertAll(means, mean => evidence[new SeriesKey(mean, facet, point.Index)])
            ),
        ];
    }

    /// <summary>The one map from an estimand to its mean, and to any mean that is subtracted from that.</summary>
    private static Estimand[] MeansOf(Estimand estimand) =>
        estimand switch
        {
            Estimand.Direct or Estimand.Total or Estimand.ComplierDirect or Estimand.ComplierTotal =>
            [
                Estimand.MeanTreated,
                Estimand.MeanUntreated,
            ],
            Estimand.SpilloverTreated => [Estimand.MeanTreated, Estimand.MeanTreated],
            Estimand.SpilloverUntreated => [Estimand.MeanUntreated, Estimand.MeanUntreated],
            Estimand.Overall => [Estimand.Mean, Estimand.Mean],
            Estimand.SpilloverIneligible => [Estimand.MeanIneligible, Estimand.MeanIneligible],
            _ => [estimand],
        };

    private IEnumerable<RowDefinition> Rows(Facet facet, GridPoint[] points, int point, int reference)
    {
        RowDefinition Row(Estimand estimand, EffectScale scale)
        {
            int other = estimand.Kind.HasReference ? reference : point;
            var label = new RowLabel(
                points[point].Grid.Policy,
                points[point].Parameter,
                estimand.Kind.HasReference ? points[reference].Parameter : null
            );
            SeriesKey[] series =
            [
                .. MeansOf(estimand).Select((mean, term) => new SeriesKey(mean, facet, term == 0 ? point : other)),
            ];
            return new RowDefinition(estimand, scale, facet, label, series);
        }

        return
        [
            .. from kind in Kinds()
            where facet.Ring is null || (RingEstimands.Contains(kind.Estimand) && point != reference)
            let row = Row(kind.Estimand, kind.Scale)
            where !new PolicyCube(this).IsVacant(row.Series[0])
            select kind.Estimand is Estimand.ComplierDirect or Estimand.ComplierTotal ? OverTaken(row) : row,
        ];
    }

    private static RowDefinition OverTaken(RowDefinition row) =>
        row with
        {
            Divisor = Array.ConvertAll(row.Series, key =>
                key with
                {
                    Measure = Measure.Taken,
                    Facet = new Facet(key.Facet.Group, null),
                }
            ),
        };

    private IEnumerable<(Estimand Estimand, EffectScale Scale)> Kinds() =>
        [
            .. OnEveryScale(Estimands.All),
            .. Responses
                .SelectMany(response => response.Divides)
                .Select(estimand => (estimand, EffectScale.Difference)),
            .. OnEveryScale(Populations.HasIneligible ? [Estimand.MeanIneligible, Estimand.SpilloverIneligible] : []),
        ];

    private IEnumerable<(Estimand, EffectScale)> OnEveryScale(Estimand[] estimands) => estimands.WithRatios(Ratios);
}
