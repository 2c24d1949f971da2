using MathNet.Numerics;
using MathNet.Numerics.RootFinding;

namespace Spillover.Estimators.Weighting;

/// <summary>
/// The coverage policy: Q(a) = w_N(Σa) / C(N, Σa), where w_N is the count distribution, averaged over clusters of size
/// N, once the model's intercept is moved to give the wanted average coverage.
/// </summary>
internal sealed class CoverageWeights(
    ClusteredData data,
    double[] outcome,
    double[] logOdds,
    InterceptMarginals marginals,
    double[] logObserved
)
{
    private const double ShiftStep = 1e-4;

    public ClusterValue[] Values(double coverage) => Evaluate(Shift(coverage), coverage).Values;

    /// <summary>
    /// The same, with each cluster's influence on the moved intercept and on w_N added to its own value.
    /// </summary>
    public ClusterValue[] ValuesWithPolicyInfluence(double coverage)
    {
        double shift = Shift(coverage),
            coverageSlope = Slope(by => data.Clusters.Average(cluster => Coverage(cluster, by)));
        var (values, throughCounts) = Evaluate(shift, coverage);
        Means byShift = 0.5 / ShiftStep * (Average(shift + ShiftStep) + -1 * Average(shift - ShiftStep));
        return Array.ConvertAll(data.Clusters, cluster =>
            values[cluster.Index] with
            {
                Influence =
                    values[cluster.Index].Influence
                    + throughCounts[cluster.Index]
                    + (coverage - Coverage(cluster, shift)) / coverageSlope * byShift,
            }
        );

        double Slope(Func<double, double> function) =>
            (function(shift + ShiftStep) - function(shift - ShiftStep)) / (2 * ShiftStep);

        Means Average(double by) =>
            1.0
            / data.Clusters.Length
            * Evaluate(by, coverage).Values.Aggregate(default(Means), (sum, value) => sum + value.Influence);
    }

    private double Coverage(Cluster cluster, double shift) =>
        logOdds[cluster.Start..(cluster.Start + cluster.Size)]
            .Average(value => marginals.Marginal(value + shift).Value);

    private double Shift(double coverage) =>
        Brent.FindRoot(
            shift => data.Clusters.Average(cluster => Coverage(cluster, shift)) - coverage,
            -200,
            200,
            1e-13,
            500
        );

    private (ClusterValue[] Values, Means[] ThroughCounts) Evaluate(double shift, double coverage)
    {
        var values = new ClusterValue[data.Clusters.Length];
        var throughCounts = new Means[data.Clusters.Length];
        foreach (
            var (size, clusters) in data
                .Clusters.GroupBy(cluster => cluster.Size)
                .Select(group => (group.Key, group.ToArray()))
        )
        {
            double[][] logMasses = Array.ConvertAll(clusters, cluster =>
                TreatmentLaw.WithIntercept(MixedModel.Chances(logOdds, cluster, shift), marginals.Sigma).LogMasses
            );
            double[] logAverage = Arrays.Of(size + 1, count =>
            {
                double largest = logMasses.Max(masses => masses[count]);
                return largest + Math.Log(logMasses.Average(masses => Math.Exp(masses[count] - largest)));
            });

            // The estimate is linear in w_N; these are its terms, by count.
            var terms = new Means[size + 1];
            foreach (var cluster in clusters)
                values[cluster.Index] = Weigh(cluster, logAverage, terms, coverage);
            foreach (var (cluster, masses) in clusters.Zip(logMasses))
            {
                for (int count = 0; count <= size; count++)
                {
                    throughCounts[cluster.Index] +=
                        (Math.Exp(masses[count] - logAverage[count]) - 1) / clusters.Length * terms[count];
                }
            }
        }
        return (values, throughCounts);
    }

    private ClusterValue Weigh(Cluster cluster, double[] logAverage, Means[] terms, double coverage)
    {
        int count = cluster.TreatedCount;
        Means total = default,
            weights = default;
        for (int j = 0; j < cluster.Size; j++)
        {
            int own = cluster.Treatment[j],
                flipped = count + 1 - 2 * own;
            Means observed = Ratio(count) * Means.Weights(1, 1, own),
                other = Ratio(flipped) * Means.Weights(0, 1, own);
            terms[count] += outcome[cluster.Start + j] * observed;
            terms[flipped] += outcome[cluster.Start + j] * other;
            total = total + outcome[cluster.Start + j] * (observed + other);
            weights = weights + observed + other;
        }
        return new ClusterValue(total, weights, coverage);

        double Ratio(int treated) =>
            Math.Exp(
                logAverage[treated] - SpecialFunctions.BinomialLn(cluster.Size, treated) - logObserved[cluster.Index]
            ) / cluster.Size;
    }
}
