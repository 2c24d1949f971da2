using Spillover.Averages;
using Spillover.Data;
using Spillover.Inference;
using Spillover.Learning.Numerics;
using Spillover.Preparation;
using Spillover.Results;
using Spillover.Studies;

namespace Spillover.Fitting;

/// <summary>
/// A few rows' standard errors at wider ranges of dependence. The pairs that those add are far too many to keep, so in a large
/// study they are summed over a sample of the clusters.
/// </summary>
internal static class RangeProbe
{
    private const long MostPairs = 10_000_000;
    private const double LeastGrowth = 1.15;
    private const double LeastScore = 3;

    public static RangeCheck[] Of(Study study, RepeatFit fit, IReach reach)
    {
        RunHeader header = study.Header;
        RowPlace[] rows =
        [
            .. header
                .Layout.Rows(header.Grids)
                .Where(row =>
                    row is { Slice: { Group: null, Facet.IsBreakdown: false }, Scale: EffectScale.Difference }
                    && !(row.Estimand.HasReference && row.Point == row.Reference)
                )
                .Reverse()
                .DistinctBy(row => row.Estimand)
                .Reverse(),
        ];
        double[][] deviations = Array.ConvertAll(rows, row => Deviations(study, fit, row));
        double[] byPart = ByPart(deviations, study.Data.Clusters.Length);
        var added = Array.ConvertAll(reach.Ranges[1..], range => Added(study.Data, reach, range, byPart));
        IPooling pooling = SamplingFrame.Pooling(study.Design.Frame, fit.Folds, 0);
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

    private static double[] Deviations(Study study, RepeatFit fit, RowPlace row)
    {
        double[] total = new double[study.Data.Clusters.Length];
        double[] own = new double[total.Length];
        foreach (var (term, series) in Combination.Series(row).Index())
        {
            double[] totals = study.Design.Frame!.Totals[
                study.Header.Layout.PopulationOf(series, study.Header.PolicyValues)
            ];
            fit.Influence[series].CopyTo(own, 0);
            Kernels.AddScaled(own, -Kernels.Sum(own) / own.Length, totals);
            Kernels.AddScaled(total, (term == 0 ? 1.0 : -1) / own.Length, own);
        }

        return total;
    }

    /// <summary>Each part's values side by side, so that a pair costs one read from memory and not one for each row.</summary>
    private static double[] ByPart(double[][] deviations, int parts)
    {
        double[] byPart = new double[parts * deviations.Length];
        for (int row = 0; row < deviations.Length; row++)
        {
            for (int part = 0; part < parts; part++)
                byPart[part * deviations.Length + row] = deviations[row][part];
        }

        return byPart;
    }

    /// <summary>By row, what the further pairs add to its variance, and the variance of that if they are independent.</summary>
    private static (double Products, double Noise)[] Added(
        ClusteredData data,
        IReach reach,
        double range,
        double[] byPart
    )
    {
        var sums = new (double Products, double Noise)[byPart.Length / data.Clusters.Length];
        Action<int, List<int>> within = reach.Within(range);
        int[] counted = new int[data.Clusters.Length];
        List<int> near = [];
        long pairs = 0;
        int sampled = 0;
        foreach (int part in new RandomStream(0).Permutation(counted.Length).TakeWhile(_ => pairs < MostPairs))
        {
            sampled++;
            foreach (int other in reach.Dependents.After(part))
                counted[other] = sampled;
            near.Clear();
            for (int unit = 0; unit < data.Clusters[part].Size; unit++)
                within(data.Clusters[part].Start + unit, near);
            pairs += near.Count + 50;
            foreach (int unit in near)
            {
                int other = data.ClusterOf[unit];
                if (other <= part || counted[other] == sampled)
                    continue;

                counted[other] = sampled;
                for (int row = 0; row < sums.Length; row++)
                {
                    double product = 2 * byPart[part * sums.Length + row] * byPart[other * sums.Length + row];
                    sums[row] = (sums[row].Products + product, sums[row].Noise + product * product);
                }
            }
        }

        double scale = (double)counted.Length / sampled;
        return Array.ConvertAll(sums, sum => (scale * sum.Products, scale * scale * sum.Noise));
    }
}
