using System.Runtime.CompilerServices;

namespace Spillover.Pipeline;

/// <summary>
/// A few rows' standard errors at wider ranges of dependence. The pairs that those add are far too many to keep, so in a large
/// study they are summed over a sample of the clusters.
/// </summary>
internal static class RangeProbe
{
    private const long MostPairs = 10_000_000;

    // Threshold: `dependence-range` needs a standard error to grow by this factor at the wider range. Less costs under
    // four points of coverage.
    private const double LeastGrowth = 1.15;

    // Threshold: The growth must also be so many times its own noise, since a sum over distant pairs is mostly noise.
    private const double LeastScore = 3;

    public static RangeCheck[] Of(RowProbe probe, IDependenceRange reach, Workers workers)
    {
        RowDefinition[] rows = probe.Rows;
        double[][] deviations = Array.ConvertAll(rows, probe.Deviations);
        double[] byPsu = ByPsu(deviations, probe.Units.Data.Clusters.Length);
        Action<int, List<int>>[] searches = Array.ConvertAll(reach.Ranges[1..], reach.Within);
        var added = workers.Map(searches.Length, range =>
            Added(probe.Units.Data, reach.DependentOn(), searches[range], byPsu)
        );
        IPooling pooling = probe.Pooling;
        return
        [
            .. rows.Select(
                (row, place) =>
                {
                    double variance = pooling.Variance(deviations[place]);
                    double[] errors =
                    [
                        Math.Sqrt(variance),
                        .. added.Select(sums => Math.Sqrt(Math.Max(variance / 2, variance + sums[place].Products))),
                    ];
                    bool isGrowing = added.Any(sums =>
                        variance + sums[place].Products > LeastGrowth * LeastGrowth * variance
                        && sums[place].Products > LeastScore * Math.Sqrt(sums[place].Noise)
                    );
                    return new RangeCheck(row.Estimand, reach.Ranges, errors, isGrowing);
                }
            ),
        ];
    }

    /// <summary>Each PSU's values side by side, so that a pair costs one read from memory and not one for each row.</summary>
    private static double[] ByPsu(double[][] deviations, int psus)
    {
        double[] byPsu = new double[psus * deviations.Length];
        for (int row = 0; row < deviations.Length; row++)
        {
            for (int psu = 0; psu < psus; psu++)
                byPsu[psu * deviations.Length + row] = deviations[row][psu];
        }

        return byPsu;
    }

    /// <summary>By row, what the further pairs add to its variance, and the variance of that if they are independent.</summary>
    private static (double Products, double Noise)[] Added(
        ClusteredData data,
        Action<int, List<int>> dependent,
        Action<int, List<int>> within,
        double[] byPsu
    )
    {
        var sums = new (double Products, double Noise)[byPsu.Length / data.Clusters.Length];
        double[] others = new double[2 * sums.Length];
        int[] counted = new int[data.Clusters.Length];
        List<int> near = [];
        long pairs = 0;
        int sampled = 0;
        foreach (int psu in new RandomStream(0).Permutation(counted.Length).TakeWhile(_ => pairs < MostPairs))
        {
            sampled++;
            near.Clear();
            dependent(psu, near);
            foreach (int other in near)
                counted[other] = sampled;
            near.Clear();
            within(psu, near);
            pairs += near.Count + 50;
            Array.Clear(others);
            foreach (int other in near)
            {
                if (other > psu && counted[other] != sampled)
                    AddWithSquares(others, byPsu.AsSpan(other * sums.Length, sums.Length));
                counted[other] = sampled;
            }

            for (int row = 0; row < sums.Length; row++)
            {
                double twice = 2 * byPsu[psu * sums.Length + row];
                sums[row].Products += twice * others[row];
                sums[row].Noise += twice * twice * others[sums.Length + row];
            }
        }

        double scale = (double)counted.Length / sampled;
        return Array.ConvertAll(sums, sum => (scale * sum.Products, scale * scale * sum.Noise));
    }

    /// <summary>Adds the values to the first half of the sums, and their squares to the second.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddWithSquares(Span<double> sums, ReadOnlySpan<double> values)
    {
        for (int row = 0; row < values.Length; row++)
        {
            sums[row] += values[row];
            sums[values.Length + row] += values[row] * values[row];
        }
    }
}
