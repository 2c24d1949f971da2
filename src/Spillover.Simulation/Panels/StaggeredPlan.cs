using MathNet.Numerics.Statistics;

namespace Spillover.Simulation.Panels;

/// <summary>
/// A stepped wedge. The clusters start in equal numbers at each of some periods, counted from 1, and a start after the last
/// period is never. Once a cluster has started, each unit is treated with its own chance. The outcome gains a common trend.
/// </summary>
internal sealed record StaggeredPlan(int Periods, int[] Starts, double Trend) : ITimeline
{
    private const int TruthUnits = 200_000;

    public AnalysisOptions Declare(AnalysisOptions options) =>
        options with
        {
            Id = Scenario.IdColumn,
            Period = "period",
        };

    public Table Draw(Scenario design, Population population, RandomStream random)
    {
        ClusteredData data = population.Data;
        var sd = design.Outcome.Sd is { } spread ? population.AtExposure(spread, Requirement.Spread) : null;
        State[] states = [.. History(population, random)];
        double Outcome(State state)
        {
            double mean = population.OutcomeMean(state.Unit, state.Own, state.Neighbours) + Trend * state.Period;
            return sd is null
                ? (random.NextUniform() < mean ? 1 : 0)
                : mean + sd(state.Unit, state.Own, state.Neighbours) * random.NextNormal();
        }

        Column Of(string name, Func<State, double> value) => Column.OfNumbers(name, states.Select(value));
        return new Table([
            Of(Scenario.IdColumn, state => state.Unit + 1),
            Of(Scenario.ClusterColumn, state => data.ClusterOf[state.Unit] + 1),
            Of("period", state => state.Period + 1),
            Of(design.Treatment.Name, state => state.Own),
            Of(design.Outcome.Name, Outcome),
            .. data
                .Table.Columns.Concat(population.Places)
                .Select(column => Of(column.Name, state => column.Number(state.Unit))),
        ]);
    }

    /// <summary>By brute force, from the mean outcomes of one large draw.</summary>
    public Truths Truths(Scenario design, RunSettings settings, Layout layout)
    {
        var random = new RandomStream(0);
        var population = new Population(design, (int)(TruthUnits / design.Sizes.Mean), (_, _) => random.NextUniform());
        State[] states = [.. History(population, random)];

        int lastExposure = states.Max(state => state.Exposure);
        int firstExposure = states.Min(state => state.Exposure);
        OrderedDictionary<SeriesKey, (double Sum, double Weight)> sums = [];
        foreach (
            State state in states.Where(state =>
                Math.Max(state.Period, state.Exposure) < lastExposure || state.Exposure > state.Period
            )
        )
        {
            double weight = settings.Weights is { } column ? population.Data.Values(column)[state.Unit] : 1;
            string? own = settings.By is { } by ? population.Data.Values(by)[state.Unit].Exact() : null;
            double[] values =
            [
                population.OutcomeMean(state.Unit, 0, 0),
                population.OutcomeMean(state.Unit, state.Own, state.Neighbours),
            ];
            var keys =
                from row in Rows(state, firstExposure, lastExposure)
                from level in new[] { null, own }.Distinct()
                from side in Enumerable.Range(0, 2)
                select (PanelLayout.Key(row.Effect, new Facet(level, null, Since: row.Since), side), side);
            foreach (var (key, side) in keys)
            {
                var (sum, total) = sums.GetValueOrDefault(key);
                sums[key] = (sum + weight * (values[side] + Trend * state.Period), total + weight);
            }
        }

        double spread = states
            .Select(state =>
                population.OutcomeMean(state.Unit, state.Own, state.Neighbours)
                - population.OutcomeMean(state.Unit, 0, 0)
            )
            .StandardDeviation();
        return new Truths(
            new(sums.Select(series => KeyValuePair.Create(series.Key, series.Value.Sum / series.Value.Weight))),
            spread / Math.Sqrt(population.Data.Clusters.Length)
        );
    }

    /// <summary>The rows that a unit's period counts in.</summary>
    private static IEnumerable<(Estimand Effect, int? Since)> Rows(State state, int firstExposure, int lastExposure)
    {
        bool isExposed = state.Period >= state.Exposure;
        if (state.Period >= firstExposure && state.Period < lastExposure)
            yield return (Estimand.Overall, null);
        if (isExposed)
            yield return (state.Own == 1 ? Estimand.EffectOnTreated : Estimand.SpilloverOnExposed, null);
        if (state.Exposure >= lastExposure)
            yield break;
        int since = state.Period - (state.Own == 1 ? state.Start : state.Exposure);
        if (isExposed ? state.Own == 1 : state.Start != int.MaxValue)
            yield return (Estimand.EffectOnTreated, since);
        if (isExposed ? state.Own == 0 : state.Start > state.Exposure)
            yield return (Estimand.SpilloverOnExposed, since);
    }

    private IEnumerable<State> History(Population population, RandomStream random)
    {
        ClusteredData data = population.Data;
        int[] turns = random.Permutation(data.Clusters.Length);
        int[] starts =
        [
            .. data.ClusterOf.Select(
                (cluster, unit) =>
                    Starts[turns[cluster] % Starts.Length] is var start
                    && random.NextUniform() < population.Propensities[unit]
                    && start <= Periods
                        ? start - 1
                        : int.MaxValue
            ),
        ];
        double[][] counts = Arrays.Of(Periods, period =>
            population.Neighbourhood.Totals(Array.ConvertAll(starts, start => start <= period ? 1.0 : 0))
        );
        return Enumerable.Range(0, data.UnitCount).SelectMany(History);

        IEnumerable<State> History(int unit)
        {
            int reached = Array.FindIndex(counts, count => count[unit] > 0);
            int exposed = Math.Min(starts[unit], reached < 0 ? int.MaxValue : reached);
            return counts.Select((count, period) => new State(unit, period, starts[unit], exposed, (int)count[unit]));
        }
    }

    private readonly record struct State(int Unit, int Period, int Start, int Exposure, int Neighbours)
    {
        public int Own => Start <= Period ? 1 : 0;
    }
}
