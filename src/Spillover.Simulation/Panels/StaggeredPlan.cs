using MathNet.Numerics.Statistics;
using Spillover.Data;
using Spillover.Learning.Numerics;
using Spillover.Options;
using Spillover.Results;

namespace Spillover.Simulation.Panels;

/// <summary>
/// A stepped wedge. The clusters start in equal numbers at each of some periods, counted from 1, and a start after the last
/// period is never. Once a cluster has started, each unit is treated with its own chance. The outcome gains a common trend.
/// </summary>
internal sealed record StaggeredPlan(int Periods, int[] Starts, double Trend) : ITimeline
{
    private const int TruthUnits = 200_000;

    public AnalysisOptions Declare(AnalysisOptions options) => options with { Id = Design.IdColumn, Period = "period" };

    public Table Draw(Design design, Population population, RandomStream random)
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
            Of(Design.IdColumn, state => state.Unit + 1),
            Of(Design.ClusterColumn, state => data.ClusterOf[state.Unit] + 1),
            Of("period", state => state.Period + 1),
            Of(design.Treatment.Name, state => state.Own),
            Of(design.Outcome.Name, Outcome),
            .. data
                .Table.Columns.Concat(population.Places)
                .Select(column => Of(column.Name, state => column.Number(state.Unit))),
        ]);
    }

    /// <summary>By brute force, from the mean outcomes of one large draw.</summary>
    public Truths Truths(Design design, RunSettings settings, Layout layout)
    {
        var random = new RandomStream(0);
        var population = new Population(design, (int)(TruthUnits / design.Sizes.Mean), (_, _) => random.NextUniform());
        State[] states = [.. History(population, random)];

        int lastExposure = states.Max(state => state.Exposure);
        int firstExposure = states.Min(state => state.Exposure);
        double[] sums = new double[layout.Responses.Length * layout.Populations.Domains * 2 * Means.Count];
        double[] weights = new double[sums.Length];
        foreach (
            State state in states.Where(state =>
                Math.Max(state.Period, state.Exposure) < lastExposure || state.Exposure > state.Period
            )
        )
        {
            double weight = settings.Weights is { } column ? population.Data.Values(column)[state.Unit] : 1;
            int group = settings.By is { } by
                ? 1 + Array.IndexOf(layout.Groups, population.Data.Values(by)[state.Unit].Exact())
                : 0;
            double[] values =
            [
                population.OutcomeMean(state.Unit, 0, 0),
                population.OutcomeMean(state.Unit, state.Own, state.Neighbours),
            ];
            foreach (var (outcome, mean) in Rows(state, layout, firstExposure, lastExposure))
            {
                foreach (
                    var (domain, point) in new[] { 0, group }
                        .Distinct()
                        .SelectMany(domain => new[] { (domain, 0), (domain, 1) })
                )
                {
                    int series = (layout.SliceAt(outcome, domain, 2).FirstPoint + point) * Means.Count + mean;
                    sums[series] += weight * (values[point] + Trend * state.Period);
                    weights[series] += weight;
                }
            }
        }

        double spread = states
            .Select(state =>
                population.OutcomeMean(state.Unit, state.Own, state.Neighbours)
                - population.OutcomeMean(state.Unit, 0, 0)
            )
            .StandardDeviation();
        return new Truths(
            [.. sums.Zip(weights, (sum, weight) => sum / weight)],
            spread / Math.Sqrt(population.Data.Clusters.Length)
        );
    }

    /// <summary>The responses and means that a unit's period counts in.</summary>
    private static IEnumerable<(int Outcome, int Mean)> Rows(
        State state,
        Layout layout,
        int firstExposure,
        int lastExposure
    )
    {
        bool isExposed = state.Period >= state.Exposure;
        if (state.Period >= firstExposure && state.Period < lastExposure)
            yield return (0, 0);
        if (isExposed)
            yield return (0, 2 - state.Own);
        int since = state.Period - (state.Own == 1 ? state.Start : state.Exposure);
        if (
            state.Exposure >= lastExposure
            || Array.FindIndex(layout.Responses, response => response.Since == since) is not (>= 0 and var outcome)
        )
        {
            yield break;
        }
        if (isExposed ? state.Own == 1 : state.Start != int.MaxValue)
            yield return (outcome, 1);
        if (isExposed ? state.Own == 0 : state.Start > state.Exposure)
            yield return (outcome, 2);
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
        double[][] counts =
        [
            .. Enumerable
                .Range(0, Periods)
                .Select(period =>
                    population.Neighbourhood.Totals(Array.ConvertAll(starts, start => start <= period ? 1.0 : 0))
                ),
        ];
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
