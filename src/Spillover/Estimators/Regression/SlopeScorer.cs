using System.Collections.Concurrent;

namespace Spillover.Estimators.Regression;

/// <summary>
/// Turns coefficients into scores, with the variance that the design calls for, and judges
/// them.
/// </summary>
internal sealed class SlopeScorer(Units units, IOutcome outcome, VarianceRule rule, CancellationToken cancellation)
{
    // Threshold: A slope whose residuals can show less of its variance is `thin-slope`, since one cluster alone decides
    // the rest.
    private const double LeastSeenShare = 0.8;

    // Threshold: So is one with fewer degrees of freedom, which rests on one or two clusters.
    private const double FewestDegrees = 1.5;

    // Threshold: A first stage with a smaller F is `weak-instrument`, by the usual rule.
    private const double LeastInstrumentF = 10;

    private readonly ClusteredData _data = units.Data;

    // So that the slopes of one regression share a list of the places that they fill.
    private readonly ConcurrentDictionary<RegressionRows, int[]> _places = new();

    private int Length => (rule as RedrawnLottery)?.Length ?? _data.Clusters.Length;

    /// <summary>
    /// Strata and dependent pairs are allowed for by the design's rule, from the plain influence
    /// values.
    /// </summary>
    private bool IsLinearised => rule.Dependents is not null || units.Roles.Strata is not null;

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

    public Score Of(SeriesKey key, SlopeFit fit, FittedSlope slope, RedrawnVariance? redrawn)
    {
        RegressionRows rows = fit.Basis.Rows;
        var corrected = CorrectedContrast.Of(fit.Basis, slope.Contrast, cancellation);
        if (!(corrected.SeenShare > 1e-6))
            return Empty(key, SlopeChecks.ThinSlope.Code);

        double Variance(double[] residuals) => rows.Products(corrected.Values, residuals).Sum(sum => sum * sum);
        Evidence evidence = EvidenceOf(rows, slope.Contrast);
        string?[] doubts =
        [
            corrected is { SeenShare: < LeastSeenShare } or { DegreesOfFreedom: < FewestDegrees }
                ? SlopeChecks.ThinSlope.Code
                : null,
            EvidenceRules.AreFew(evidence.Rarer(isProportion: true), EvidenceBounds.FewEventsOfProportion, evidence)
                ? DoubtCodes.FewEvents
                : null,
            // The contrast takes the term's own first stage to one, so this is Sanderson and Windmeijer's F.
            slope.FirstStageResiduals
                is { } first
            && 1 / Variance(first) < LeastInstrumentF
                ? SlopeChecks.WeakInstrument.Code
                : null,
        ];
        evidence = evidence with { Doubts = [.. doubts.OfType<string>()] };
        if (redrawn is not null)
        {
            double[] deviations =
            [
                .. redrawn.Deviations(slope.Contrast),
                .. rows.Products(corrected.Values, fit.Residuals),
            ];
            int drawn = deviations.Length - rows.PsuCount;
            int[]? places =
                deviations.Length == Length
                    ? null
                    : _places.GetOrAdd(rows, _ =>
                        [.. Kernels.Sequence(drawn), .. rows.Psus.Select(psu => drawn + psu)]
                    );
            return new CoefficientScore(key, new ClusterValues(Length, places, deviations), evidence)
            {
                Estimate = slope.Estimate,
                DegreesOfFreedom = Math.Min(corrected.DegreesOfFreedom, redrawn.DegreesOfFreedom),
            };
        }
        double[] sums = ByCluster(rows, IsLinearised ? slope.Contrast : corrected.Values, fit.Residuals);
        Kernels.Scale(sums, IsLinearised ? sums.Length : 1);
        return new CoefficientScore(key, ClusterValues.Of(sums), evidence)
        {
            Estimate = slope.Estimate,
            DegreesOfFreedom = IsLinearised ? null : corrected.DegreesOfFreedom,
            OwnTotals = IsLinearised ? Weights(rows) : null,
        }.Among(units.Sampling.ClustersOf(key.Facet.Group));
    }

    /// <summary>By cluster, averaging one.</summary>
    private ClusterValues Weights(RegressionRows rows)
    {
        double[] roots = rows.Roots ?? [.. Enumerable.Repeat(1.0, rows.Count)];
        double[] totals = ByCluster(rows, roots, roots);
        Kernels.Scale(totals, totals.Length / Kernels.Sum(totals));
        return ClusterValues.Of(totals);
    }

    private double[] ByCluster(RegressionRows rows, double[] left, double[] right)
    {
        double[] sums = new double[_data.Clusters.Length];
        int[] members = rows.Units;
        for (int row = 0; row < members.Length; row++)
            sums[_data.ClusterOf[members[row]]] += left[row] * right[row];
        return sums;
    }

    /// <summary>
    /// A slope compares the units on either side of its contrast, and for a proportion each side
    /// needs events and non-events.
    /// </summary>
    private Evidence EvidenceOf(RegressionRows rows, double[] contrast)
    {
        double[]? events = outcome.IsProportion ? outcome.Coded.Values : null;
        var tallies = new WeightTally[4];
        var sides = new WeightTally[2];
        Span<double> sums = stackalloc double[4];
        for (int psu = 0; psu < rows.PsuCount; psu++)
        {
            sums.Clear();
            for (int row = rows.Starts[psu]; row < rows.Starts[psu + 1]; row++)
            {
                sums[(contrast[row] > 0 ? 2 : 0) + (int)(events?[rows.Units[row]] ?? 0)] +=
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
            EffectiveNonEvents = events is null ? double.NaN : Least(tallies[0], tallies[2]),
        };
    }
}
