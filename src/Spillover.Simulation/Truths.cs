using Spillover.Exposure;
using Spillover.Inference;
using Spillover.Learning.Numerics;
using Spillover.Neighbourhoods;
using Spillover.Nuisance;
using Spillover.Policies;
using Spillover.Scheduling;
using Spillover.Shapes;

namespace Spillover.Simulation;

/// <summary>A design's true means, three for each policy value, and the largest of their standard errors.</summary>
internal sealed record Truths(double[] Means, double Error)
{
    public double Of(Combination combination) =>
        Means[combination.Plus] - (combination.Minus is { } minus ? Means[minus] : 0);
}

/// <summary>
/// Averages the exact sums, at the true models, over covariates from a Kronecker sequence. Several random shifts of the
/// sequence measure the error, and it is lengthened until that is small.
/// </summary>
internal sealed class TruthIntegrator
{
    private const int Shifts = 8;
    private const double TargetError = 5e-5;

    // Outcome table cells in one task, and in all: the latter is about a minute's work.
    private const double BatchCells = 2e5,
        CellBudget = 6e8;

    private readonly Design _design;
    private readonly IReadOnlyList<PolicyGrid> _policies;
    private readonly double[] _generators;
    private readonly InterceptMarginals _marginals;

    public TruthIntegrator(Design design, IReadOnlyList<PolicyGrid> policies)
    {
        _design = design;
        _policies = policies;
        _generators =
        [
            .. Primes().Take(1 + design.Sizes.Largest * design.Covariates.Count).Select(prime => Math.Sqrt(prime) % 1),
        ];
        _marginals = new InterceptMarginals(design.Treatment.InterceptSd, Population.Margin);
    }

    public Truths Integrate(int? threads, CancellationToken cancellation)
    {
        double cells = 2 * _design.Sizes.Mean * _design.Sizes.Largest + 20;
        int batch = (int)Math.Max(1, BatchCells / cells);
        List<double[]> averages = [];
        for (int batches = 2; ; batches *= 2)
        {
            int done = averages.Count;
            averages.AddRange(
                new Workers(threads, cancellation).Map(batches * Shifts - done, task =>
                    Average((done + task) % Shifts, (done + task) / Shifts * batch, batch)
                )
            );

            double[][] bySeries =
            [
                .. Enumerable
                    .Range(0, averages[0].Length)
                    .Select(series =>
                        averages
                            .Index()
                            .GroupBy(task => task.Index % Shifts, task => task.Item[series])
                            .Select(shift => shift.Average())
                            .ToArray()
                    ),
            ];
            double[] means = Array.ConvertAll(bySeries, shifts => shifts.Average());
            double error = bySeries
                .Select(
                    (shifts, series) =>
                        Math.Sqrt(shifts.Sum(value => Math.Pow(value - means[series], 2)) / (Shifts - 1) / Shifts)
                )
                .Max();
            if (
                error <= TargetError * Math.Max(1, means.Max() - means.Min())
                || 2 * averages.Count * batch * cells > CellBudget
            )
            {
                return new Truths(means, error);
            }
        }
    }

    private static IEnumerable<int> Primes()
    {
        for (int candidate = 2; ; candidate++)
        {
            int divisor = 2;
            while (divisor * divisor <= candidate && candidate % divisor != 0)
                divisor++;
            if (divisor * divisor > candidate)
                yield return candidate;
        }
    }

    private double[] Average(int shift, int first, int count)
    {
        var random = new RandomStream(RandomStream.Derive(0, "truth", shift));
        double[] offsets = Array.ConvertAll(_generators, _ => random.NextUniform());
        // Folding the unit interval makes the integrand periodic, which such a sequence integrates far better.
        var population = new Population(_design, count, (cluster, dimension) =>
            Math.Clamp(
                Math.Abs(2 * ((offsets[dimension] + (first + cluster) * _generators[dimension]) % 1) - 1),
                1e-15,
                1 - 1e-15
            )
        );

        PolicyPoint[] points = new PolicySet(_policies, population.Data, []).Points;
        double[] totals = new double[points.Length * Means.Count];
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
            var units = new UnitValues(cluster.Size) { OnlyMeanMatters = true };
            for (int point = 0; point < points.Length; point++)
            {
                AnyShape.Instance.Evaluate(truth, points[point].Policy.Law(points[point].Parameter, truth), units);
                Means means = units.Mean().Influence;
                for (int mean = 0; mean < Means.Count; mean++)
                    totals[point * Means.Count + mean] += means[mean] / count;
            }
        }
        return totals;
    }
}
