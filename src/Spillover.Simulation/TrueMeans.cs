namespace Spillover.Simulation;

/// <summary>By series, the weighted sum of some units' true means, and the sum of their weights.</summary>
internal sealed record TrueSums(double[] Values, double[] Weights);

/// <summary>The exact sums at a design's own models, over the population that the analysis averages over.</summary>
internal sealed class TrueMeans(Scenario design, RunSettings settings, PolicyLayout layout)
{
    private readonly string? _weights = design.Sampling.Weights ?? settings.Weights;
    private readonly string? _by = settings.By;
    private readonly DomainShare[][] _memberships = layout.Populations.ByKind();

    /// <summary>In cells of an outcome table, or their like.</summary>
    public double WorkInCluster =>
        (2 * design.Sizes.Mean * design.Neighbours.Work(design.Sizes) + 20)
        * (IsPlain ? 1 : 2)
        * design.Measurement.Work(layout);

    private bool IsPlain => _weights is null && _by is null && design.Sampling is { Eligible: null, Population: null };

    public TrueSums Of(Population population)
    {
        var (policyValues, truthsOf) = design.Assignment.Truths(design, population, settings, IsPlain);
        int series = layout.Responses.Length * layout.Populations.Domains * policyValues * Means.Count;
        var sums = new TrueSums(new double[series], new double[series]);
        bool[]? averaged = NeighboursPolicy.Reached(
            (settings.List(MethodSettings.Policies) ?? []).Select(PolicyGrid.Parse),
            population.Data,
            population.Neighbourhood
        );
        Func<int, int, int, double>[] outcomes = design.Measurement.Means(population, layout, settings);
        foreach (
            var (outcome, cluster) in Enumerable
                .Range(0, outcomes.Length)
                .SelectMany(outcome => population.Data.Clusters.Select(cluster => (outcome, cluster)))
        )
        {
            var shares = Shares(cluster, averaged);
            var table = OutcomeTable.Of(
                cluster.Size,
                unit => population.Neighbourhood.Count(cluster.Start + unit),
                (unit, own, count) => outcomes[outcome](cluster.Start + unit, own, count)
            );
            foreach (var (point, (values, presence)) in truthsOf(cluster, table).Index())
            {
                for (int unit = 0; unit < shares.Length; unit++)
                {
                    foreach (var (domain, counts) in shares[unit].Domains)
                    {
                        Means share = shares[unit].Weight * counts * presence;
                        Add(
                            sums,
                            (outcome * layout.Populations.Domains + domain) * policyValues + point,
                            share * values[unit],
                            share
                        );
                    }
                }
            }
        }

        return sums;
    }

    private static void Add(TrueSums sums, int point, Means value, Means weight)
    {
        for (int mean = 0; mean < Means.Count; mean++)
        {
            sums.Values[point * Means.Count + mean] += value[mean];
            sums.Weights[point * Means.Count + mean] += weight[mean];
        }
    }

    private UnitShare[] Shares(Cluster cluster, bool[]? averaged) => Arrays.Of(cluster.Size, unit => new UnitShare(
            (
                !cluster.IsMeasured(unit) || averaged?[cluster.Start + unit] == false ? 0
                : _weights is null ? 1
                : cluster.Values(_weights)[unit]
            ) / (settings.AveragesUnits ? 1 : Math.Max(1, cluster.MeasuredCount)),
            Memberships(
                _by is null ? -1 : Array.IndexOf(layout.Groups, cluster.Values(_by)[unit].Exact()),
                cluster.IsEligible(unit)
            )
        ));

    private DomainShare[] Memberships(int group, bool isEligible) =>
        _memberships[2 * (1 + group) + (isEligible ? 0 : 1)];
}
