using Spillover.Diagnostics;
using Spillover.Inference;
using Spillover.Options;
using Spillover.Results;

namespace Spillover;

/// <summary>The estimates of one analysis, with what is needed to judge them.</summary>
public sealed class AnalysisResult
{
    internal AnalysisResult(
        FittedRun run,
        IReadOnlyList<Estimate> estimates,
        IReadOnlyList<CurveTest> curveTests,
        RunDiagnostics diagnostics,
        IReadOnlyList<Notice> warnings,
        IReadOnlyList<Notice> notices
    ) =>
        (Run, Estimates, CurveTests, Diagnostics, Warnings, Notices) = (
            run,
            estimates,
            curveTests,
            diagnostics,
            warnings,
            notices
        );

    /// <summary>By policy, then value, then estimand.</summary>
    public IReadOnlyList<Estimate> Estimates { get; }

    /// <summary>For each policy and effect, whether it is zero along the whole grid.</summary>
    public IReadOnlyList<CurveTest> CurveTests { get; }

    /// <summary>Reasons to doubt the estimates. Sound data get none.</summary>
    public IReadOnlyList<Notice> Warnings { get; }

    /// <summary>What was decided or left out on the way.</summary>
    public IReadOnlyList<Notice> Notices { get; }

    /// <summary>How well the data support each policy value.</summary>
    public IReadOnlyList<PolicySupport> Support => Diagnostics.Policies;

    /// <summary>Each learner's part in each model.</summary>
    public IReadOnlyList<LearnerFit> Learners => Diagnostics.Learners;

    /// <summary>The standard deviation σ of the cluster intercept in treatment; null if none was used.</summary>
    public double? InterceptSd => Diagnostics.Dependence?.Sigma;

    /// <summary>The shape that was used, which is never <see cref="Shape.Auto"/>.</summary>
    public Shape Shape => Enum.Parse<Shape>(Diagnostics.Shape, ignoreCase: true);

    internal FittedRun Run { get; }

    internal RunDiagnostics Diagnostics { get; }

    internal RunSettings Settings => Run.Header.Settings;

    /// <summary>One estimate. The parameter may be rounded as it is printed, so long as only one value fits.</summary>
    /// <exception cref="InputException">The analysis did not include that policy value.</exception>
    public Estimate Find(string policy, double parameter, Estimand estimand) =>
        Estimates[Run.Header.PointOf(policy, parameter) * Estimands.Count + (int)estimand];

    /// <summary>
    /// The spillover, overall and total effects of one policy value against another, of any family, with no refit.
    /// </summary>
    /// <exception cref="InputException">The analysis did not include one of them.</exception>
    public IReadOnlyList<Estimate> Contrast(string policy, double parameter, string referencePolicy, double reference)
    {
        int point = Run.Header.PointOf(policy, parameter),
            other = Run.Header.PointOf(referencePolicy, reference);
        var estimator = new PointEstimator(Run);
        return
        [
            .. Estimands
                .All.Where(estimand => estimand.HasReference)
                .Select(estimand => estimator.Estimate(estimand, Support, point, other)),
        ];
    }

    /// <summary>
    /// By cluster id, the coverage that the <c>least</c> policy gives it for this target: the median over repeats.
    /// </summary>
    /// <exception cref="InputException">The analysis did not include that target.</exception>
    public IReadOnlyDictionary<string, double> RequiredCoverage(double target) =>
        Run.Ids.Zip(Run.RequiredCoverage(Run.Header.PointOf("least", target))).ToDictionary();
}
