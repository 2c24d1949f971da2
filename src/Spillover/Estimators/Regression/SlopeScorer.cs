namespace Spillover.Estimators.Regression;

/// <summary>
/// Turns coefficients into scores, with the variance that the design calls for, and judges
/// them.
/// </summary>
internal sealed class SlopeScorer(Units sample, IOutcome outcome, VarianceRule rule, CancellationToken cancellation)
{
    private const double LeastSeenShare = 0.8;
    private const double FewestDegrees = 1.5;
    private const double LeastInstrumentF = 10;

    private readonly ClusteredData _data = sample.Data;

    /// <summary>
    /// Strata and dependent pairs are allowed for by the design's rule, from the plain influence
    /// values.
    /// </summary>
    private bool IsLinearised => rule.Dependents is not null || sample.Roles.Strata is not null;

    private ClusterValues NoSums => ClusterValues.Zeros(_data.Clusters.Length, []);

    public Score Empty(SeriesKey key, string doubt) =>
        new(key, NoSums, new WeightSummary(0, 1, double.NaN))
        {
            Corrected = new SmallSample(double.NaN, double.NaN),
            Evidence = MeanEvidence.OfComplete(0, 0) with { Doubts = [doubt] },
        };

    public Score Of(SeriesKey key, SlopeFit fit, FittedSlope slope, RedrawnVariance? redrawn)
    {
        RegressionRows rows = fit.Basis.Rows;
        var corrected = CorrectedContrast.Of(fit.Basis, slope.Contrast, cancellation);
        if (!(corrected.SeenShare > 1e-6))
            return Empty(key, SlopeChecks.ThinSlope.Code);

        double Variance(double[] residuals) => rows.Products(corrected.Values, residuals).Sum(sum => sum * sum);
        MeanEvidence evidence = Evidence(rows, slope.Contrast);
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
        var score = new Score(key, NoSums, new WeightSummary(evidence.EffectivePlanned, 1, double.NaN))
        {
            Evidence = evidence with { Doubts = [.. doubts.OfType<string>()] },
        };
        if (IsLinearised)
            return Linearised(score, rows, slope, fit.Residuals);

        double[] sums = ByCluster(rows, corrected.Values, fit.Residuals);
        if (redrawn is not null && Kernels.Dot(sums, sums) is > 0 and var squares)
            Kernels.Scale(sums, Math.Sqrt(redrawn.Variance(slope.Contrast, Variance(fit.Residuals)) / squares));
        return score with
        {
            Sums = ClusterValues.Of(sums),
            Corrected = new SmallSample(
                slope.Estimate,
                Math.Min(corrected.DegreesOfFreedom, redrawn?.DegreesOfFreedom ?? double.PositiveInfinity)
            ),
        };
    }

    private Score Linearised(Score score, RegressionRows rows, FittedSlope slope, double[] residuals)
    {
        double[] roots = rows.Roots ?? [.. Enumerable.Repeat(1.0, rows.Count)];
        double[] totals = ByCluster(rows, roots, roots);
        Kernels.Scale(totals, totals.Length / Kernels.Sum(totals));
        return score with
        {
            Sums = ClusterValues.Of(
                TermAlgebra.Combine(
                    [ByCluster(rows, slope.Contrast, residuals), totals],
                    [totals.Length, slope.Estimate]
                )
            ),
            OwnTotals = ClusterValues.Of(totals),
        };
    }

    private double[] ByCluster(RegressionRows rows, double[] left, double[] right)
    {
        double[] sums = new double[_data.Clusters.Length];
        int[] units = rows.Units;
        for (int row = 0; row < units.Length; row++)
            sums[_data.ClusterOf[units[row]]] += left[row] * right[row];
        return sums;
    }

    /// <summary>
    /// A slope compares the units on either side of its contrast, and for a proportion each side
    /// needs events and non-events.
    /// </summary>
    private MeanEvidence Evidence(RegressionRows rows, double[] contrast)
    {
        double[]? events = outcome.IsProportion ? outcome.Coded.Values : null;
        var tallies = new WeightTally[4];
        var sides = new WeightTally[2];
        Span<double> sums = stackalloc double[4];
        for (int part = 0; part < rows.Parts; part++)
        {
            sums.Clear();
            for (int row = rows.Starts[part]; row < rows.Starts[part + 1]; row++)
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
            Math.Min(first.Summarise(rows.Parts).EffectiveClusters, second.Summarise(rows.Parts).EffectiveClusters);
        return MeanEvidence.OfComplete(rows.Parts, Least(sides[0], sides[1])) with
        {
            EffectiveEvents = events is null ? double.NaN : Least(tallies[1], tallies[3]),
            EffectiveNonEvents = events is null ? double.NaN : Least(tallies[0], tallies[2]),
        };
    }
}
