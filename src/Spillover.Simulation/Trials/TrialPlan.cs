using MathNet.Numerics.Distributions;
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

    private IEnumerable<TrueValues> OfArms(OutcomeTable table) =>
        Saturations.Select(saturation =>
            IsFixed ? OfFixedCount(table, FixedCount(saturation, table.Size)) : OfCoins(table, saturation)
        );

    /// <summary>A treated unit has one treated neighbour fewer. A cluster with no unit of a treatment is not in its mean.</summary>
    private static TrueValues OfFixedCount(OutcomeTable table, int count)
    {
        Means Of(int unit)
        {
            double treated = count > 0 ? table[unit, 1, count - 1] : 0;
            double untreated = count < table.Size ? table[unit, 0, count] : 0;
            return new Means(double.Lerp(untreated, treated, (double)count / table.Size), treated, untreated);
        }

        return new TrueValues(
            [.. Enumerable.Range(0, table.Size).Select(Of)],
            new Means(1, count > 0 ? 1 : 0, count < table.Size ? 1 : 0)
        );
    }

    /// <summary>A unit's neighbours have the same law whatever its own coin gave.</summary>
    private static TrueValues OfCoins(OutcomeTable table, double saturation)
    {
        double[] chances =
        [
            .. Enumerable.Range(0, table.Size).Select(count => Binomial.PMF(saturation, table.Size - 1, count)),
        ];
        Means Of(int unit)
        {
            double treated = saturation > 0 ? Kernels.Dot(chances, table.Row(unit, 1)) : 0;
            double untreated = saturation < 1 ? Kernels.Dot(chances, table.Row(unit, 0)) : 0;
            return new Means(double.Lerp(untreated, treated, saturation), treated, untreated);
        }

        return new TrueValues(
            [.. Enumerable.Range(0, table.Size).Select(Of)],
            new Means(1, saturation > 0 ? 1 : 0, saturation < 1 ? 1 : 0)
        );
    }
}
