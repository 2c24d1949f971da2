using Spillover.Data;
using Spillover.Results;

namespace Spillover.Trials;

/// <summary>
/// An outcome by unit, with its predictions by unit, arm and own treatment. Values that are missing have been filled
/// in, and with no predictions the result is the design-based one.
/// </summary>
internal sealed record AdjustedOutcome(double[] Values, double[]? Predictions);

/// <summary>
/// The three means of each arm: the predictions' average over all clusters, plus the residuals' average over that
/// arm's. Each becomes a series of cluster sums whose mean is the estimate, and whose deviations are its linearisation.
/// </summary>
internal sealed class ArmMeans(ClusteredData data, TrialDesign trial)
{
    private readonly int[] _treated = Array.ConvertAll(data.Clusters, cluster => cluster.TreatedCount);

    public static int Place(int unit, int arm, int own, int arms) => (unit * arms + arm) * 2 + own;

    /// <summary>A mean that under two clusters speak to is NaN.</summary>
    public (double[][] Series, PointFit Fit) Of(AdjustedOutcome outcome, int domain, int arm)
    {
        int count = data.Clusters.Length;
        var parts = Array.ConvertAll(data.Clusters, cluster => Parts(outcome, domain, arm, cluster));
        double[] totals = trial.Frame.Totals[domain];
        double[][] series = new double[Means.Count][];
        var weights = new WeightSummary[Means.Count];
        for (int mean = 0; mean < Means.Count; mean++)
        {
            double weight = parts.Sum(part => part.Weight[mean]);
            double residual =
                parts.Count(part => part.Weight[mean] > 0) < 2
                    ? double.NaN
                    : parts.Sum(part => part.Residual[mean]) / weight;
            series[mean] =
            [
                .. parts.Select(
                    (part, cluster) =>
                        part.Predicted[mean]
                        + residual * totals[cluster]
                        + (part.Residual[mean] - residual * part.Weight[mean]) * count / weight
                ),
            ];

            WeightTally tally = default;
            foreach (var part in parts.Where(_ => !double.IsNaN(residual)))
                tally.Add(part.Weight[mean] * count / weight);

            weights[mean] = tally.Summarise(count) with { ByDesign = true };
        }

        return (series, new PointFit(weights, 0, trial.Shares[arm], []));
    }

    private (Means Predicted, Means Residual, Means Weight) Parts(
        AdjustedOutcome outcome,
        int domain,
        int arm,
        Cluster cluster
    )
    {
        Means predicted = default;
        Means residual = default;
        Means total = default;
        for (int member = 0; member < cluster.Size; member++)
        {
            var (ofAll, group, ofGroup) = trial.Average.Share(cluster, member);
            double share =
                domain == 0 ? ofAll
                : domain == group ? ofGroup
                : 0;
            int unit = cluster.Start + member;
            Means prediction = Prediction(outcome, unit, arm);
            predicted += share * prediction;
            if (trial.ArmOf[cluster.Index] != arm)
                continue;

            int own = data.Treatment[unit];
            double chance = trial.KnownChances?[unit] ?? (double)_treated[cluster.Index] / cluster.Size;
            Means weight =
                share
                * trial.InverseChances[cluster.Index]
                * Means.Weights(1, 1 / (own == 1 ? chance : 1 - chance), own);
            double value = outcome.Values[unit];
            residual += new Means(
                weight.Overall * (value - prediction.Overall),
                weight.Treated * (value - prediction.Treated),
                weight.Untreated * (value - prediction.Untreated)
            );
            total += weight;
        }

        return (predicted, residual, total);
    }

    private Means Prediction(AdjustedOutcome outcome, int unit, int arm)
    {
        if (outcome.Predictions is not { } predictions)
            return default;

        double untreated = predictions[Place(unit, arm, 0, trial.Values.Length)];
        double treated = predictions[Place(unit, arm, 1, trial.Values.Length)];
        return new Means(double.Lerp(untreated, treated, trial.Shares[arm]), treated, untreated);
    }
}
