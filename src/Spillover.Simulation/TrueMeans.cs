using Spillover.Data;
using Spillover.Exposure;
using Spillover.Neighbourhoods;
using Spillover.Nuisance;
using Spillover.Options;
using Spillover.Policies;
using Spillover.Results;
using Spillover.Shapes;

namespace Spillover.Simulation;

/// <summary>By series, the weighted sum of some units' true means, and the sum of their weights.</summary>
internal sealed record TrueSums(double[] Values, double[] Weights);

/// <summary>The exact sums at a design's own models, over the population that the analysis averages over.</summary>
internal sealed class TrueMeans(Design design, RunSettings settings, Layout layout)
{
    private readonly PolicyGrid[] _policies =
    [
        .. (settings.List(MethodSettings.Policies) ?? []).Select(PolicyGrid.Parse),
    ];
    private readonly InterceptMarginals _marginals = new(design.Treatment.InterceptSd, Population.Margin);
    private readonly string? _weights = design.Survey.Weights ?? settings.Text(SurveySettings.Weights);
    private readonly string? _by = settings.Text(SurveySettings.By);

    /// <summary>In cells of an outcome table, or their like.</summary>
    public double WorkInCluster => (2 * design.Sizes.Mean * design.Sizes.Largest + 20) * (IsPlain ? 1 : 2);

    private bool IsPlain => _weights is null && _by is null;

    public TrueSums Of(Population population)
    {
        PolicyPoint[] points = new PolicySet(_policies, population.Data, []).Points;
        int series = layout.Slices(points.Length).Count() * points.Length * Means.Count;
        var sums = new TrueSums(new double[series], new double[series]);
        double[] cells = new double[OutcomeTable.CellCount(population.Data.Clusters.Max(cluster => cluster.Size))];
        foreach (var cluster in population.Data.Clusters)
        {
            for (int row = 0, cell = 0; row < 2 * cluster.Size; row++)
            {
                for (int neighbours = 0; neighbours < cluster.Size; neighbours++)
                    cells[cell++] = population.OutcomeMean(cluster.Start + row / 2, row % 2, neighbours);
            }

            double[] propensities = population.Propensities[cluster.Start..(cluster.Start + cluster.Size)];
            Exposures exposures = new WholeCluster(population.Data).Exposures(
                cluster,
                propensities,
                population.BaseChances(cluster, _marginals),
                _marginals.Sigma
            );
            var truth = new TabulatedCluster(exposures, new OutcomeTable(cells, 0, cluster.Size), null);
            var units = new UnitValues(cluster.Size) { OnlyMeanMatters = IsPlain };
            var shares = Shares(cluster);
            for (int point = 0; point < points.Length; point++)
            {
                AnyShape.Instance.Evaluate(truth, points[point].Policy.Law(points[point].Parameter, truth), units);
                Add(sums, shares, units.Influence, point, points.Length);
            }
        }
        return sums;
    }

    private static void Add(
        TrueSums sums,
        (double Weight, int Domain)[] shares,
        Means[] values,
        int point,
        int policyValues
    )
    {
        for (int unit = 0; unit < shares.Length; unit++)
        {
            var (weight, domain) = shares[unit];
            AddTo(point * Means.Count);
            if (domain > 0)
                AddTo((domain * policyValues + point) * Means.Count);

            void AddTo(int first)
            {
                // A mean that the cluster does not have leaves it out.
                for (int mean = 0; mean < Means.Count; mean++)
                {
                    bool exists = !double.IsNaN(values[unit][mean]);
                    sums.Values[first + mean] += exists ? weight * values[unit][mean] : 0;
                    sums.Weights[first + mean] += exists ? weight : 0;
                }
            }
        }
    }

    private (double Weight, int Domain)[] Shares(Cluster cluster) =>
        [
            .. Enumerable
                .Range(0, cluster.Size)
                .Select(unit =>
                    (
                        (_weights is null ? 1 : cluster.Values(_weights)[unit])
                            / (settings.AveragesUnits ? 1 : cluster.Size),
                        _by is null ? 0 : 1 + Array.IndexOf(layout.Groups, cluster.Values(_by)[unit].Exact())
                    )
                ),
        ];
}
