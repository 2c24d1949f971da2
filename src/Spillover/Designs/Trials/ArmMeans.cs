namespace Spillover.Designs.Trials;

/// <summary>
/// An outcome by unit, with its predictions by unit, arm and own treatment. Values that are missing have been filled
/// in, and with no predictions the result is the design-based one.
/// </summary>
internal sealed record AdjustedOutcome(double[] Values, double[]? Predictions, double[]? SeenChances = null);

/// <summary>
/// The three means of one arm and population: the predictions' average over all clusters, plus the residuals' average over
/// that arm's. Each becomes a series of cluster sums whose mean is the estimate, and whose deviations are its linearisation.
/// </summary>
internal sealed class ArmMeans
{
    private readonly ClusteredData _data;
    private readonly TrialDesign _trial;
    private readonly int _domain;
    private readonly int _arm;
    private readonly ArmWeights _weights;
    private readonly Means[] _byCluster;

    public ArmMeans(ClusteredData data, TrialDesign trial, int domain, int arm)
    {
        _data = data;
        _trial = trial;
        _domain = domain;
        _arm = arm;
        _weights = new ArmWeights(data, trial, domain, arm);
        _byCluster = new Means[data.Clusters.Length];
        foreach (Cluster cluster in _weights.Clusters)
            _byCluster[cluster.Index] = _weights.Of(cluster).Aggregate((first, second) => first + second);
    }

    public static int Place(int unit, int arm, int own, int arms) => (unit * arms + arm) * 2 + own;

    /// <summary>A mean that under two clusters speak to is NaN.</summary>
    public double[][] Series(AdjustedOutcome outcome)
    {
        var terms = Array.ConvertAll(_data.Clusters, cluster => Terms(outcome, cluster));
        return Arrays.Of(Means.Count, Of);

        double[] Of(int mean)
        {
            double[] totals = _trial.Frame.Totals[Population(mean)].ToArray();
            double weight = Total(mean);
            double residual = IsDefined(mean) ? terms.Sum(term => term.Residual[mean]) / weight : double.NaN;
            return
            [
                .. terms.Select(
                    (term, cluster) =>
                        term.Predicted[mean]
                        + residual * totals[cluster]
                        + (term.Residual[mean] - residual * _byCluster[cluster][mean]) * terms.Length / weight
                ),
            ];
        }
    }

    public PointFit Fit(AdjustedOutcome outcome, ResponseStatuses statuses)
    {
        var tally = new EvidenceTally();
        foreach (Cluster cluster in _weights.Clusters)
        {
            foreach (var (member, weights) in _weights.Of(cluster).Index().Where(unit => unit.Item.Overall > 0))
            {
                int unit = cluster.Start + member;
                tally.Add(cluster.Index, weights, statuses.ByUnit[unit], outcome.SeenChances?[unit] ?? 1);
            }
        }

        MeanEvidence[] evidence = tally.Summarise(statuses.Kind, expected: 1, hasBothSigns: false);
        return new PointFit(
            Arrays.Of(Means.Count, Summary),
            0,
            _trial.Shares[_arm],
            [],
            [.. evidence.Select(WithinCells)]
        );
    }

    private int Population(int mean) => _trial.Average.Populations.Of(_domain, mean);

    private double Total(int mean) => _byCluster.Sum(weights => weights[mean]);

    private bool IsDefined(int mean) => _byCluster.Count(weights => weights[mean] > 0) >= 2;

    /// <summary>
    /// The weights are scaled to sum to one, so their total lacks only the blocks in which they have nobody. A small cell
    /// that carries much leaves little to take a variance from.
    /// </summary>
    private MeanEvidence WithinCells(MeanEvidence evidence, int mean)
    {
        var pooling = new BlockedPooling(_trial.Blocks, Population(mean), _arm);
        double byCells = 1 + pooling.FreedomByCells(Array.ConvertAll(_byCluster, weights => weights[mean]));
        return evidence with
        {
            Total = IsDefined(mean) ? 1 - UnseenBlocks(mean) : 1,
            Doubts = IsDefined(mean) && LacksSizes(mean) ? [TrialWarnings.UnlikeClusters.Code] : [],
            EffectivePlanned = IsDefined(mean) ? Math.Min(evidence.EffectivePlanned, byCells) : 0,
        };
    }

    /// <summary>The root of the sum of their squared shares, since the errors of many small blocks cancel.</summary>
    private double UnseenBlocks(int mean)
    {
        double[] totals = _trial.Frame.Totals[Population(mean)].ToArray();
        double squares = Kernels
            .Sequence(totals.Length)
            .GroupBy(cluster => _trial.BlockOf[cluster])
            .Where(block => block.All(cluster => _byCluster[cluster][mean] == 0))
            .Sum(block => Math.Pow(block.Sum(cluster => totals[cluster]), 2));
        return Math.Sqrt(squares) / totals.Sum();
    }

    /// <summary>
    /// A share f of the arm that is left out moves its mean by f√m standard errors for each deviation that it differs
    /// by.
    /// </summary>
    private bool LacksSizes(int mean)
    {
        double[] totals = _trial.Frame.Totals[Population(mean)].ToArray();
        double lacking = _weights
            .Clusters.Where(cluster => _weights.IsUnrepresented(cluster, mean))
            .Sum(cluster => totals[cluster.Index]);
        return lacking / _weights.Clusters.Sum(cluster => totals[cluster.Index]) * Math.Sqrt(_weights.Clusters.Length)
            > 1;
    }

    private WeightSummary Summary(int mean)
    {
        WeightTally tally = default;
        double total = Total(mean);
        foreach (Means weights in IsDefined(mean) ? _byCluster : [])
            tally.Add(weights[mean] * _byCluster.Length / total);
        return tally.Summarise(_byCluster.Length) with { ByDesign = true };
    }

    private (Means Predicted, Means Residual) Terms(AdjustedOutcome outcome, Cluster cluster)
    {
        Means predicted = default;
        Means residual = default;
        Means[]? weights = _trial.ArmOf[cluster.Index] == _arm ? _weights.Of(cluster) : null;
        for (int member = 0; member < cluster.Size; member++)
        {
            Means prediction = Prediction(outcome, cluster.Start + member);
            predicted += _weights.Share(cluster, member) * prediction;
            Means weight = weights?[member] ?? default;
            double value = outcome.Values[cluster.Start + member];
            residual += new Means(
                weight.Overall * (value - prediction.Overall),
                weight.Treated * (value - prediction.Treated),
                weight.Untreated * (value - prediction.Untreated)
            );
        }

        return (predicted, residual);
    }

    private Means Prediction(AdjustedOutcome outcome, int unit)
    {
        if (outcome.Predictions is not { } predictions)
            return default;
        double untreated = predictions[Place(unit, _arm, 0, _trial.Values.Length)];
        double treated = predictions[Place(unit, _arm, 1, _trial.Values.Length)];
        return new Means(
            double.Lerp(untreated, treated, _data.IsEligible(unit) ? _weights.ShareTreated : 0),
            treated,
            untreated
        );
    }
}
