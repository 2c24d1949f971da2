using Spillover.Data;
using Spillover.Exposure;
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
    private readonly PolicyGrid[] _policies = design.Trial is null
        ? [.. (settings.List(MethodSettings.Policies) ?? []).Select(PolicyGrid.Parse)]
        : [];
    private readonly InterceptMarginals _marginals = new(design.Treatment.InterceptSd, Population.Margin);
    private readonly string? _weights = design.Survey.Weights ?? settings.Text(SurveySettings.Weights);
    private readonly string? _by = settings.Text(SurveySettings.By);

    /// <summary>In cells of an outcome table, or their like.</summary>
    public double WorkInCluster =>
        (2 * design.Sizes.Mean * (8 * design.MeanNeighbours ?? design.Sizes.Largest) + 20)
        * (IsPlain ? 1 : 2)
        * Math.Max(1, 6 * layout.Horizons.Length);

    private bool IsPlain => _weights is null && _by is null;

    public TrueSums Of(Population population)
    {
        PolicyPoint[] points = new PolicySet(_policies, population.Data, []).Points;
        int policyValues = design.Trial?.Saturations.Length ?? points.Length;
        int series = layout.Slices(policyValues).Count() * policyValues * Means.Count;
        var sums = new TrueSums(new double[series], new double[series]);
        Func<int, int, int, double>[] outcomes = design.Event is not { } law
            ? [population.OutcomeMean]
            : Array.ConvertAll(layout.Horizons, horizon =>
                population.OfTime(law, (shape, scale) =>
                    settings.IsRestrictedMean
                        ? law.RestrictedMean(shape, scale, horizon)
                        : law.Risk(shape, scale, horizon)
                )
            );
        foreach (
            var (outcome, cluster) in Enumerable
                .Range(0, outcomes.Length)
                .SelectMany(outcome => population.Data.Clusters.Select(cluster => (outcome, cluster)))
        )
        {
            var shares = Shares(cluster);
            var table = OutcomeTable.Of(
                cluster.Size,
                unit => population.Neighbourhood.Count(cluster.Start + unit),
                (unit, own, count) => outcomes[outcome](cluster.Start + unit, own, count)
            );
            foreach (
                var (point, (values, presence)) in (
                    design.Trial is { } trial ? OfArms(trial, table) : OfPolicies(population, cluster, points, table)
                ).Index()
            )
            {
                for (int unit = 0; unit < shares.Length; unit++)
                {
                    var (weight, domain) = shares[unit];
                    Add(
                        sums,
                        layout.SliceAt(outcome, 0, policyValues).FirstPoint + point,
                        weight * values[unit],
                        weight * presence
                    );
                    if (domain > 0)
                    {
                        Add(
                            sums,
                            layout.SliceAt(outcome, domain, policyValues).FirstPoint + point,
                            weight * values[unit],
                            weight * presence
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

    /// <summary>A cluster counts in a mean by its chance of having a unit with that treatment.</summary>
    private static IEnumerable<(Means[] Values, Means Presence)> OfArms(TrialPlan trial, OutcomeTable table) =>
        trial.Saturations.Select(saturation =>
        {
            double[] chances = trial.Counts(saturation, table.Size);
            var values = new Means[table.Size];
            for (int unit = 0; unit < table.Size; unit++)
            {
                for (int count = 0; count <= table.Size; count++)
                {
                    double treated = count > 0 ? table[unit, 1, count - 1] : 0;
                    double untreated = count < table.Size ? table[unit, 0, count] : 0;
                    values[unit] +=
                        chances[count]
                        * new Means(double.Lerp(untreated, treated, (double)count / table.Size), treated, untreated);
                }
            }

            return (values, new Means(1, 1 - chances[0], 1 - chances[^1]));
        });

    private IEnumerable<(Means[] Values, Means Presence)> OfPolicies(
        Population population,
        Cluster cluster,
        PolicyPoint[] points,
        OutcomeTable table
    )
    {
        double[] propensities = population.Propensities[cluster.Start..(cluster.Start + cluster.Size)];
        Exposures exposures = population.Neighbourhood.Exposures(
            cluster,
            propensities,
            population.BaseChances(cluster, _marginals),
            _marginals.Sigma
        );
        var truth = new TabulatedCluster(exposures, table, null);
        var units = new UnitValues(cluster.Size) { OnlyMeanMatters = IsPlain };
        foreach (var (policy, parameter) in points)
        {
            AnyShape.Instance.Evaluate(truth, policy.Law(parameter, truth), units);
            yield return (units.Influence, new Means(1, 1, 1));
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
