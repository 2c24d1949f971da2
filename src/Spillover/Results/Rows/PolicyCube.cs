namespace Spillover.Results.Rows;

/// <summary>
/// One policy value's weights, uptake and evidence in one population, for each of its three means.
/// </summary>
internal sealed record PointFit(
    WeightSummary[] Weights,
    int ExcludedClusters,
    double ShareTreated,
    double[] RequiredCoverage,
    MeanEvidence[] Evidence
);

/// <summary>
/// The exact sums give a unit's three means at once, so they are added up in a dense array: by ring, response,
/// domain, policy value and mean. This class is the way between that array and the keys.
/// </summary>
internal readonly struct PolicyCube(PolicyLayout layout)
{
    public int SeriesCount =>
        (1 + layout.Rings.Length)
        * layout.Responses.Length
        * layout.Populations.Domains
        * layout.PolicyValues
        * Means.Count;

    /// <summary>
    /// In the array's order. The ineligible have no mean at an own treatment, so some places have no key.
    /// </summary>
    public IEnumerable<SeriesKey> Keys()
    {
        PolicyLayout own = layout;
        return
        [
            .. from ring in own.Neighbourhoods
            from response in own.Responses
            from means in own.Populations.HasIneligible
                ? [Estimands.OfMeans[..3], Estimands.OfMeans[3..]]
                : new[] { Estimands.OfMeans[..3] }
            from level in own.Groups.Prepend(null)
            from point in Enumerable.Range(0, own.PolicyValues)
            from mean in means
            select new SeriesKey(mean, new Facet(level, response.Horizon, ring), point, response.Measure),
        ];
    }

    /// <summary>The place of a key's ring, response and domain, each of which has all the policy values.</summary>
    public int SliceOf(SeriesKey key)
    {
        int ring = key.Facet.Ring is { } outer ? 1 + Array.IndexOf(layout.Rings, outer) : 0;
        int response = Array.FindIndex(layout.Responses, own =>
            own.Measure == key.Measure && own.Horizon == key.Facet.Horizon
        );
        return (ring * layout.Responses.Length + response) * layout.Populations.Domains + DomainOf(key);
    }

    public int IndexOf(SeriesKey key) =>
        (SliceOf(key) * layout.PolicyValues + (key.Point ?? 0)) * Means.Count + MeanOf(key);

    public int PopulationOf(SeriesKey key) => layout.Populations.Of(DomainOf(key), MeanOf(key));

    public bool IsVacant(SeriesKey key) => layout.Populations.IsVacant(DomainOf(key), MeanOf(key));

    public static int MeanOf(SeriesKey key) =>
        key.Estimand switch
        {
            Estimand.MeanTreated => 1,
            Estimand.MeanUntreated => 2,
            _ => 0,
        };

    public ScoreTable Scores(PointFit[] points, ClusterValues[] sums)
    {
        List<Score> scores = [];
        foreach (SeriesKey key in Keys())
        {
            var (place, mean) = Math.DivRem(IndexOf(key), Means.Count);
            PointFit point = points[place];
            scores.Add(
                new MeanScore(key, sums[IndexOf(key)], point.Weights[mean], point.Evidence[mean])
                {
                    Population = PopulationOf(key),
                    IsVacant = IsVacant(key),

                    Uptake = new Uptake(
                        point.ShareTreated,
                        point.ExcludedClusters,
                        key.Estimand == Estimand.Mean ? point.RequiredCoverage : []
                    ),
                }
            );
        }

        return new ScoreTable(scores);
    }

    private int DomainOf(SeriesKey key) =>
        (key.Estimand == Estimand.MeanIneligible ? layout.Populations.Sets : 0)
        + 1
        + Array.IndexOf(layout.Groups, key.Facet.Group);
}
