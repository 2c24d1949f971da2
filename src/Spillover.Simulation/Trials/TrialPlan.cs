using MathNet.Numerics.Distributions;

namespace Spillover.Simulation.Trials;

/// <summary>
/// A two-stage trial: each arm's saturation and its share of the clusters. Either a fixed number is treated in a
/// cluster, or each unit by a coin.
/// </summary>
internal sealed record TrialPlan(double[] Saturations, double[] Allocation, bool IsFixed) : IAssignment
{
    public string Column => "arm";

    public (double[] ByCluster, Func<Cluster, int[]> Treat) Draw(
        Scenario design,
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
        return (arms, cluster => Treat(arms[cluster.Index], cluster, random));
    }

    public (int Count, Func<Cluster, OutcomeTable, IEnumerable<TrueValues>> Of) Truths(
        Scenario design,
        Population population,
        RunSettings settings,
        bool onlyMeanMatters
    ) => (Saturations.Length, OfArms);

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

    private int[] Treat(double saturation, Cluster cluster, RandomStream random)
    {
        int[] eligible = [.. Enumerable.Range(0, cluster.Size).Where(cluster.IsEligible)];
        int[] treatment = new int[cluster.Size];
        foreach (var (unit, place) in eligible.Zip(random.Permutation(eligible.Length)))
        {
            treatment[unit] =
                (IsFixed ? place < FixedCount(saturation, eligible.Length) : random.NextUniform() < saturation) ? 1 : 0;
        }
        return treatment;
    }

    private IEnumerable<TrueValues> OfArms(Cluster cluster, OutcomeTable table) =>
        Saturations.Select(saturation =>
            IsFixed
                ? OfFixedCount(cluster, table, FixedCount(saturation, cluster.EligibleCount))
                : OfCoins(cluster, table, saturation)
        );

    /// <summary>A treated unit has one treated neighbour fewer. A cluster with no unit of a treatment is not in its mean.</summary>
    private static TrueValues OfFixedCount(Cluster cluster, OutcomeTable table, int count)
    {
        int eligible = cluster.EligibleCount;
        Means Of(int unit)
        {
            if (!cluster.IsEligible(unit))
                return new Means(table[unit, 0, count], 0, 0);
            double treated = count > 0 ? table[unit, 1, count - 1] : 0;
            double untreated = count < eligible ? table[unit, 0, count] : 0;
            return new Means(double.Lerp(untreated, treated, (double)count / eligible), treated, untreated);
        }

        return new TrueValues(Arrays.Of(table.Size, Of), new Means(1, count > 0 ? 1 : 0, count < eligible ? 1 : 0));
    }

    /// <summary>A unit's neighbours have the same law whatever its own coin gave.</summary>
    private static TrueValues OfCoins(Cluster cluster, OutcomeTable table, double saturation)
    {
        double[] Chances(int coins) =>
            Arrays.Of(table.Size, count => Binomial.PMF(saturation, Math.Max(0, coins), count));
        double[] ofOthers = Chances(cluster.EligibleCount - 1);
        double[] ofAll = Chances(cluster.EligibleCount);
        Means Of(int unit)
        {
            if (!cluster.IsEligible(unit))
                return new Means(Kernels.Dot(ofAll, table.Row(unit, 0)), 0, 0);
            double treated = Kernels.Dot(ofOthers, table.Row(unit, 1));
            double untreated = Kernels.Dot(ofOthers, table.Row(unit, 0));
            return new Means(double.Lerp(untreated, treated, saturation), treated, untreated);
        }

        return new TrueValues(Arrays.Of(table.Size, Of), new Means(1, saturation > 0 ? 1 : 0, saturation < 1 ? 1 : 0));
    }
}
