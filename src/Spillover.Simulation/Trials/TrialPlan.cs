using Spillover.Data;
using Spillover.Exposure;
using Spillover.Learning.Numerics;
using Spillover.Options;

namespace Spillover.Simulation.Trials;

/// <summary>
/// A two-stage trial: each arm's saturation and its share of the clusters. Either a fixed number is treated in a
/// cluster, or each unit by a coin.
/// </summary>
internal sealed record TrialPlan(double[] Saturations, double[] Allocation, bool IsFixed) : IAssignment
{
    public string Column => "arm";

    public (double[] ByCluster, Func<Cluster, int[]> Treat) Draw(
        Design design,
        Population population,
        RandomStream random
    )
    {
        double[] arms = Assign(
            Array.ConvertAll(population.Data.Clusters, cluster =>
                design.Sampling.Strata is { } blocks ? cluster.Values(blocks)[0] : 0
            ),
            random
        );
        return (arms, cluster => Treat(arms[cluster.Index], cluster.Size, random));
    }

    public (int Count, Func<Cluster, OutcomeTable, IEnumerable<TrueValues>> Of) Truths(
        Design design,
        Population population,
        RunSettings settings,
        bool onlyMeanMatters
    ) => (Saturations.Length, (_, table) => OfArms(table));

    private static int FixedCount(double saturation, int size) =>
        (int)Math.Round(saturation * size, MidpointRounding.AwayFromZero);

    /// <summary>
    /// Each cluster's saturation. Every block gets the arms in their shares, as nearly as its size allows.
    /// </summary>
    private double[] Assign(double[] blocks, RandomStream random)
    {
        double[] assigned = new double[blocks.Length];
        foreach (
            int[] block in random
                .Permutation(blocks.Length)
                .GroupBy(cluster => blocks[cluster])
                .Select(block => block.ToArray())
        )
        {
            foreach (var (turn, cluster) in block.Index())
            {
                double left = (turn + 0.5) / block.Length * Allocation.Sum();
                assigned[cluster] = Saturations[Allocation.TakeWhile(share => (left -= share) > 0).Count()];
            }
        }

        return assigned;
    }

    private int[] Treat(double saturation, int size, RandomStream random) =>
        Array.ConvertAll(random.Permutation(size), place =>
            (IsFixed ? place < FixedCount(saturation, size) : random.NextUniform() < saturation) ? 1 : 0
        );

    /// <summary>The chance of each number treated.</summary>
    private double[] Counts(double saturation, int size) =>
        [
            .. Enumerable
                .Range(0, size + 1)
                .Select(count =>
                    IsFixed
                        ? (count == FixedCount(saturation, size) ? 1 : 0)
                        : MathNet.Numerics.Distributions.Binomial.PMF(saturation, size, count)
                ),
        ];

    /// <summary>A cluster counts in a mean by its chance of having a unit with that treatment.</summary>
    private IEnumerable<TrueValues> OfArms(OutcomeTable table) =>
        Saturations.Select(saturation =>
        {
            double[] chances = Counts(saturation, table.Size);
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

            return new TrueValues(values, new Means(1, 1 - chances[0], 1 - chances[^1]));
        });
}
