using System.Collections.Concurrent;
using MathNet.Numerics.Statistics;

namespace Spillover.Estimators.Regression;

/// <summary>
/// Turns coefficients into scores, with the variance that the design calls for, and judges
/// them.
/// </summary>
internal sealed class SlopeScorer(
    RegressionPlan plan,
    IOutcome outcome,
    VarianceRule rule,
    CancellationToken cancellation
)
{
    // Threshold: A slope whose residuals can show less of its variance is `thin-slope`, since one cluster alone decides
    // the rest.
    private const double LeastSeenShare = 0.8;

    // Threshold: So is one with fewer degrees of freedom, which rests on one or two clusters.
    private const double FewestDegrees = 1.5;

    // Threshold: A first stage with a smaller F is `weak-instrument`, by the usual rule.
    private const double LeastInstrumentF = 10;

    // Threshold: A survey's strata linearise a slope's variance only if CR2 would raise it by less than this factor. Beyond that, as
    // where the strata are covariates, the residuals are too small, and CR2 is kept.
    private const double MostLinearisedLeverage = 1.1;

    // Threshold: A lottery's slope takes CR2 by cluster too where that has so many degrees of freedom. With fewer it is mostly noise.
    private const double FewestClusterDegrees = 4;

    private readonly ClusteredData _data = plan.Units.Data;
    private readonly ResponseStatuses _statuses = ResponseStatuses.Of(outcome.Coded.Values, outcome.IsProportion);

    // So that the slopes of one group share a list of the places that they fill.
    private readonly ConcurrentDictionary<GroupRegressions, int[]> _places = new();

    private int Length => (rule as RedrawnLottery)?.Length ?? _data.Clusters.Length;

    public Score Empty(SeriesKey key, string doubt) =>
        new CoefficientScore(
            key,
            ClusterValues.Zeros(Length, []),
            new Evidence { EffectivePlanned = 0, Doubts = [doubt] }
        )
        {
            Estimate = double.NaN,
            DegreesOfFreedom = double.NaN,
        };

    public Score Of(GroupRegressions group, SlopeFit fit, int term, FittedSlope slope, RedrawnVariance? redrawn)
    {
        SeriesKey key = fit.Terms[term].Row!.Value.Key(group.Name);
        RegressionRows rows = fit.Basis.Rows;
        var corrected = CorrectedContrast.Of(fit.Basis, slope.Contrast, cancellation);
        if (!(corrected.SeenShare > 1e-6))
            return Empty(key, SlopeChecks.ThinSlope.Code);

        var deviations = new SlopeDeviations(fit, group.Interactions.Averaged, group.Interactions.Centring(fit, term));
        var blank = new CoefficientScore(
            key,
            ClusterValues.Zeros(Length, []),
            EvidenceOf(rows, slope.Contrast, fit.Terms[term].Side)
        )
        {
            Estimate = slope.Estimate,
        };
        CoefficientScore score = redrawn is null
            ? AsSampled(blank, deviations, slope, corrected)
            : AsRedrawn(blank, group, deviations, slope, corrected, redrawn);

        double Variance(double[] residuals) => rows.Products(corrected.Values, residuals).Sum(sum => sum * sum);
        Evidence evidence = score.Evidence;
        string?[] doubts =
        [
            corrected.SeenShare < LeastSeenShare
            || (score.DegreesOfFreedom ?? corrected.DegreesOfFreedom) < FewestDegrees
                ? SlopeChecks.ThinSlope.Code
                : null,
            EvidenceRules.AreFew(
                evidence.Rarer(outcome.IsProportion),
                outcome.IsProportion ? EvidenceBounds.FewEventsOfProportion : EvidenceBounds.FewEvents,
                evidence
            )
                ? DoubtCodes.FewEvents
                : null,
            // The contrast takes the term's own first stage to one, so this is Sanderson and Windmeijer's F.
            slope.FirstStageResiduals
                is { } first
            && 1 / Variance(first) < LeastInstrumentF
                ? SlopeChecks.WeakInstrument.Code
                : null,
            group.Disguise is { } disguise && key.Estimand.Kind.Varies == Varied.Own && Leaks(disguise, score, group)
                ? SlopeChecks.CollinearTerm.Code
                : null,
        ];
        return score with { Evidence = evidence with { Doubts = [.. doubts.OfType<string>()] } };
    }

    public double StdError(Score score)
    {
        IPooling pooling = score.PoolingBy(rule, _data.Clusters.Length, []);
        double[] deviations = new double[pooling.Length];
        pooling.Centre(score.Sums.ToArray(), deviations);
        return Math.Sqrt(pooling.Variance(deviations));
    }

    /// <summary>Whether a spillover of half the outcome's deviation would move an own slope by half its standard error.</summary>
    private bool Leaks(OwnInDisguise disguise, Score own, GroupRegressions group)
    {
        double[] outcomes = FeatureMatrix.Gather(plan.Outcome, group.Fits[0].Covariates.Rows.Units);
        double range = plan.Units.Treatment.One is null
            ? 2 * ArrayStatistics.StandardDeviation(plan.Terms.Columns[0])
            : 1;
        return disguise.Leak * ArrayStatistics.StandardDeviation(outcomes) > range * StdError(own);
    }

    /// <summary>Dependent pairs and strata are allowed for by the design's rule, from the plain influence values.</summary>
    private CoefficientScore AsSampled(
        CoefficientScore score,
        SlopeDeviations deviations,
        FittedSlope slope,
        CorrectedContrast corrected
    )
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
        return (CoefficientScore)
            (
                score with
                {
                    Sums = ClusterValues.Of(sums),
                    DegreesOfFreedom = isLinearised ? null : corrected.DegreesOfFreedom,
                    OwnTotals = isLinearised ? Weights(deviations.Fit.Basis.Rows) : null,
                }
            ).Among(plan.Units.Sampling.ClustersOf(score.Key.Facet.Group));
    }

    private CoefficientScore AsRedrawn(
        CoefficientScore score,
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

    /// <summary>
    /// A slope compares the units on either side of its contrast, and each side needs events: for a
    /// count, values other than the commonest, and for a proportion non-events too.
    /// </summary>
    private Evidence EvidenceOf(RegressionRows rows, double[] contrast, int? ownTreatment)
    {
        ResponseStatus[]? events = _statuses.Kind == ResponseKind.Continuous ? null : _statuses.ByUnit;
        var tallies = new WeightTally[4];
        var sides = new WeightTally[2];
        Span<double> sums = stackalloc double[4];
        for (int psu = 0; psu < rows.PsuCount; psu++)
        {
            sums.Clear();
            for (int row = rows.Starts[psu]; row < rows.Starts[psu + 1]; row++)
            {
                if (ownTreatment is not null && _data.Treatment[rows.Units[row]] != ownTreatment)
                    continue;
                sums[(contrast[row] > 0 ? 2 : 0) + (events?[rows.Units[row]] == ResponseStatus.Event ? 1 : 0)] +=
                    Math.Abs(contrast[row]) * (rows.Roots?[row] ?? 1);
            }
            for (int kind = 0; kind < tallies.Length; kind++)
                tallies[kind].Add(sums[kind]);
            sides[0].Add(sums[0] + sums[1]);
            sides[1].Add(sums[2] + sums[3]);
        }

        double Least(WeightTally first, WeightTally second) =>
            Math.Min(
                first.Summarise(rows.PsuCount).EffectiveClusters,
                second.Summarise(rows.PsuCount).EffectiveClusters
            );
        return new Evidence
        {
            EffectivePlanned = Least(sides[0], sides[1]),
            EffectiveEvents = events is null ? double.NaN : Least(tallies[1], tallies[3]),
            EffectiveNonEvents = outcome.IsProportion ? Least(tallies[0], tallies[2]) : double.NaN,
        };
    }
}
