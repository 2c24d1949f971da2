using System.Collections.Concurrent;

namespace Spillover.Estimators.Regression.Errors;

/// <summary>Gives a slope the series from which its design's rule makes a variance.</summary>
internal sealed class SlopeErrors(RegressionPlan plan, VarianceRule rule, CancellationToken cancellation)
{
    // Threshold: A survey's strata linearise a slope's variance only if CR2 would raise it by less than this factor. Beyond that, as
    // where the strata are covariates, the residuals are too small, and CR2 is kept.
    private const double MostLinearisedLeverage = 1.1;

    // Threshold: A lottery's slope takes CR2 by cluster too where that has so many degrees of freedom. With fewer it is mostly noise.
    private const double FewestClusterDegrees = 4;

    private readonly ClusteredData _data = plan.Units.Data;

    // So that the slopes of one group share a list of the places that they fill.
    private readonly ConcurrentDictionary<GroupRegressions, int[]> _places = new();

    public int Length => (rule as RedrawnLottery)?.Length ?? _data.Clusters.Length;

    public double StdError(Score score)
    {
        IPooling pooling = score.PoolingBy(rule, _data.Clusters.Length, []);
        double[] deviations = new double[pooling.Length];
        pooling.Centre(score.Sums.ToArray(), deviations);
        return Math.Sqrt(pooling.Variance(deviations));
    }

    /// <summary>Dependent pairs and strata are allowed for by the design's rule, from the plain influence values.</summary>
    public Score AsSampled(Score score, SlopeDeviations deviations, FittedSlope slope, CorrectedContrast corrected)
    {
        bool isLinearised =
            rule.Dependents is not null
            || (
                rule is IndependentDraws
                && plan.Units.Roles.Strata is not null
                && Kernels.Dot(corrected.Values, corrected.Values)
                    < MostLinearisedLeverage * Kernels.Dot(slope.Contrast, slope.Contrast)
            );
        double[] sums = deviations.By(
            _data.ClusterOf,
            _data.Clusters.Length,
            isLinearised ? slope.Contrast : corrected.Values
        );
        Kernels.Scale(sums, isLinearised ? sums.Length : 1);
        return (
            score with
            {
                Sums = ClusterValues.Of(sums),
                DegreesOfFreedom = isLinearised ? null : corrected.DegreesOfFreedom,
                OwnTotals = isLinearised ? Weights(deviations.Fit.Basis.Rows) : null,
            }
        ).Among(plan.Units.Sampling.ClustersOf(score.Key.Facet.Group));
    }

    public Score AsRedrawn(
        Score score,
        GroupRegressions group,
        SlopeDeviations deviations,
        FittedSlope slope,
        CorrectedContrast corrected,
        RedrawnVariance redrawn
    )
    {
        var lottery = (RedrawnLottery)rule;
        OrthonormalBasis basis = deviations.Fit.Basis;
        CorrectedContrast? ofClusters =
            lottery.Clusters == 0
                ? null
                : CorrectedContrast.Of(
                    basis with
                    {
                        Rows = basis.Rows.Within(_data.ClusterOf),
                    },
                    slope.Contrast,
                    cancellation
                );
        double[] byCluster = ofClusters is { DegreesOfFreedom: >= FewestClusterDegrees }
            ? deviations.By(_data.ClusterOf, lottery.Clusters, ofClusters.Values)
            : new double[lottery.Clusters];
        double[] all =
        [
            .. redrawn.Deviations(slope.Contrast),
            .. deviations.By(plan.PsuOf, lottery.AssignmentUnits, corrected.Values),
            .. byCluster,
        ];

        double freedom = Math.Min(corrected.DegreesOfFreedom, redrawn.DegreesOfFreedom);
        bool clustersDecide =
            byCluster is not [] && Kernels.Dot(byCluster, byCluster) >= lottery.Pooling([], 0).Variance(all);
        return score with
        {
            Sums = ClusterValues
                .Of(all)
                .Among(
                    group.Name is null
                        ? null
                        : _places.GetOrAdd(group, _ => Places(lottery, group.Interactions.Averaged))
                ),
            DegreesOfFreedom = clustersDecide ? Math.Min(freedom, ofClusters?.DegreesOfFreedom ?? freedom) : freedom,
        };
    }

    /// <summary>Those of a lottery's series that these units can fill.</summary>
    private int[] Places(RedrawnLottery lottery, int[] units)
    {
        int drawn = 2 * lottery.Redraws;
        IEnumerable<int> ofClusters =
            lottery.Clusters == 0 ? [] : units.Select(unit => drawn + lottery.AssignmentUnits + _data.ClusterOf[unit]);
        return
        [
            .. Enumerable
                .Range(0, drawn)
                .Concat(units.Select(unit => drawn + plan.PsuOf[unit]))
                .Concat(ofClusters)
                .Distinct()
                .Order(),
        ];
    }

    /// <summary>By cluster, averaging one.</summary>
    private ClusterValues Weights(RegressionRows rows)
    {
        double[] totals = new double[_data.Clusters.Length];
        foreach (var (row, unit) in rows.Units.Index())
            totals[_data.ClusterOf[unit]] += Math.Pow(rows.Roots?[row] ?? 1, 2);
        Kernels.Scale(totals, totals.Length / Kernels.Sum(totals));
        return ClusterValues.Of(totals);
    }
}
