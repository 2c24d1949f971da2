namespace Spillover.Results;

/// <summary>
/// A run's diagnostics over its repeats. Overlap and calibration are the first repeat's; counts of clipped values are
/// the largest in any.
/// </summary>
internal sealed record RunDiagnostics(
    IReadOnlyList<PolicySupport> Policies,
    DependenceSummary? Dependence,
    PropensitySummary? Propensity,
    int ObservationClipped,
    IReadOnlyList<LearnerFit> Learners,
    ParametricFit? TreatmentModel
)
{
    public IShape Shape { get; init; } = AnyShape.Instance;

    public IReadOnlyList<ShapeSummary> Shapes { get; init; } = [];

    public ShareProfile? Profile { get; init; }

    public static RunDiagnostics Of(FittedRun run, RunEvidence evidence)
    {
        PolicySupport[] policies = [.. run.Header.Layout.ByEstimator.SelectMany(layout => layout.Support(evidence))];
        NuisanceFit[] fits = [.. run.Repeats.Select(repeat => repeat.Nuisance).OfType<NuisanceFit>()];
        if (fits is not [var first, ..])
            return new RunDiagnostics(policies, null, null, 0, [], null);

        DependenceSummary? dependence = first switch
        {
            { Test: null } => null,
            { Sigma: null } => new(Spillover.Dependence.None, null, first.Test),
            _ => new(Spillover.Dependence.Intercept, Medians.Of(fits, fit => fit.Sigma ?? 0), first.Test),
        };
        return new RunDiagnostics(
            policies,
            dependence,
            first.Propensity is null
                ? null
                : first.Propensity with
                {
                    Clipped = fits.Max(fit => fit.Propensity?.Clipped ?? 0),
                },
            fits.Max(fit => fit.ObservationClipped),
            [.. LearnerFit.Average([.. fits.Select(fit => fit.Learners)])],
            first.Parametric
        )
        {
            Shape = run.Repeats[0].Shape,
            Shapes = run.Repeats[0].Shapes,
            Profile = run.Repeats[0].Profile,
        };
    }
}
