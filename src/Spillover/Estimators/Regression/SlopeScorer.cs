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

    private readonly SlopeEvidence _evidence = new(plan.Units.Data, outcome);

    public SlopeErrors Errors { get; } = new(plan, rule, cancellation);

    public Score Empty(SeriesKey key, string doubt) =>
        new CoefficientScore(
            key,
            ClusterValues.Zeros(Errors.Length, []),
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

        Evidence evidence = _evidence.Of(rows, slope.Contrast, fit.Terms[term].Side);
        var deviations = new SlopeDeviations(fit, group.Interactions.Averaged, group.Interactions.Centring(fit, term));
        Score score = new CoefficientScore(key, ClusterValues.Zeros(Errors.Length, []), evidence)
        {
            Estimate = slope.Estimate,
        };
        score = redrawn is null
            ? Errors.AsSampled(score, deviations, slope, corrected)
            : Errors.AsRedrawn(score, group, deviations, slope, corrected, redrawn);

        bool isThin =
            corrected.SeenShare < LeastSeenShare
            || (score.DegreesOfFreedom ?? corrected.DegreesOfFreedom) < FewestDegrees;
        double fewestEvents = outcome.IsProportion ? EvidenceBounds.FewEventsOfProportion : EvidenceBounds.FewEvents;
        // The contrast takes the term's own first stage to one, so this is Sanderson and Windmeijer's F.
        double? strength = slope.FirstStageResiduals is { } first
            ? 1 / rows.Products(corrected.Values, first).Sum(sum => sum * sum)
            : null;
        bool holdsSpillover =
            group.Disguise is { } disguise && key.Estimand.Kind.Varies == Varied.Own && Leaks(disguise, score, rows);
        string?[] doubts =
        [
            isThin ? SlopeChecks.ThinSlope.Code : null,
            EvidenceRules.AreFew(evidence.Rarer(outcome.IsProportion), fewestEvents, evidence)
                ? DoubtCodes.FewEvents
                : null,
            strength < LeastInstrumentF ? SlopeChecks.WeakInstrument.Code : null,
            holdsSpillover ? SlopeChecks.CollinearTerm.Code : null,
        ];
        return (CoefficientScore)score with { Evidence = evidence with { Doubts = [.. doubts.OfType<string>()] } };
    }

    /// <summary>Whether a spillover of half the outcome's deviation would move an own slope by half its standard error.</summary>
    private bool Leaks(OwnInDisguise disguise, Score own, RegressionRows rows)
    {
        double[] outcomes = FeatureMatrix.Gather(plan.Outcome, rows.Units);
        double range = plan.Units.Treatment.One is null
            ? 2 * ArrayStatistics.StandardDeviation(plan.Terms.Columns[0])
            : 1;
        return disguise.Leak * ArrayStatistics.StandardDeviation(outcomes) > range * Errors.StdError(own);
    }
}
