using Spillover.Simulation.Slopes;

namespace Spillover.Simulation;

/// <summary>A design's true value of each series, and the largest of their standard errors.</summary>
internal sealed record Truths(OrderedDictionary<SeriesKey, double> Means, double Error)
{
    /// <summary>On the log scale for a ratio.</summary>
    public double Of(RowDefinition row) => row.At(key => Means.GetValueOrDefault(key, double.NaN)).Value;
}

/// <summary>
/// Averages the true means over covariates from a Kronecker sequence. Several random shifts of the sequence measure the
/// error, and it is lengthened until that is small.
/// </summary>
internal sealed class TruthIntegrator(Scenario design, RunSettings settings, PolicyLayout layout)
{
    private const int Shifts = 8;
    private const double TargetError = 5e-5;

    // Outcome table cells in one task, and in all: the latter is about a minute's work.
    private const double BatchCells = 2e5;
    private const double CellBudget = 6e8;

    private readonly TrueMeans _means = new(design, settings, layout);
    private readonly double[] _generators =
    [
        .. Primes().Take(1 + design.Sizes.Largest * design.Covariates.Count).Select(prime => Math.Sqrt(prime) % 1),
    ];

    /// <summary>For whichever rows the study has.</summary>
    public static Truths Of(
        Scenario design,
        RunSettings settings,
        Layout layout,
        int? threads,
        CancellationToken cancellation
    ) =>
        design.Timeline?.Truths(design, settings, layout)
        ?? (
            layout.Of<PolicyLayout>() is { } policies
                ? new TruthIntegrator(design, settings, policies).Integrate(threads, cancellation)
                : TrueSlopes.Of(design, settings, threads, cancellation)
        );

    public Truths Integrate(int? threads, CancellationToken cancellation)
    {
        double cells = _means.WorkInCluster;
        int copy = design.Neighbours.FixedUnits ?? 1;
        int batch = copy * (int)Math.Max(1, BatchCells / cells / copy);
        List<TrueSums> sums = [];
        for (int batches = 2; ; batches *= 2)
        {
            int done = sums.Count;
            sums.AddRange(
                new Workers(threads, cancellation).Map(batches * Shifts - done, task =>
                    Sum((done + task) % Shifts, (done + task) / Shifts * batch, batch)
                )
            );

            double[][] bySeries = Arrays.Of(sums[0].Values.Length, series =>
                sums.Index()
                    .GroupBy(task => task.Index % Shifts, task => task.Item)
                    .Select(shift => shift.Sum(task => task.Values[series]) / shift.Sum(task => task.Weights[series]))
                    .ToArray()
            );
            double[] means = Array.ConvertAll(bySeries, shifts => shifts.Average());
            double error = bySeries
                .Select(
                    (shifts, series) =>
                        Math.Sqrt(shifts.Sum(value => Math.Pow(value - means[series], 2)) / (Shifts - 1) / Shifts)
                )
                .Where(double.IsFinite)
                .DefaultIfEmpty()
                .Max();
            if (
                error <= TargetError * Math.Max(1, means.Max() - means.Where(double.IsFinite).DefaultIfEmpty().Min())
                || 2 * sums.Count * batch * cells > CellBudget
            )
            {
                var cube = new PolicyCube(layout);
                return new Truths(
                    new(cube.Keys().Select(key => KeyValuePair.Create(key, means[cube.IndexOf(key)]))),
                    error
                );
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

    private TrueSums Sum(int shift, int first, int count)
    {
        var random = new RandomStream(RandomStream.Derive(0, "truth", shift));
        double[] offsets = Array.ConvertAll(_generators, _ => random.NextUniform());

        // Folding the unit interval makes the integrand periodic, which such a sequence integrates far better.
        return _means.Of(
            new Population(design, count, (cluster, dimension) =>
                Math.Clamp(
                    Math.Abs(2 * ((offsets[dimension] + (first + cluster) * _generators[dimension]) % 1) - 1),
                    1e-15,
                    1 - 1e-15
                )
            )
        );
    }
}
