using Spillover.Diagnostics;
using Spillover.Policies;
using Spillover.Shapes;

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

    public static RunDiagnostics Of(FittedRun run, PolicySupport[] byPoint)
    {
        PolicySupport[] policies =
        [
            .. run
                .Header.Layout.Slices(run.Header.PolicyValues)
                .SelectMany(slice =>
                    Enumerable
                        .Range(0, run.Header.PolicyValues)
                        .Select(value => Shown(run.Header, byPoint, slice, value))
                ),
        ];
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

    /// <summary>In the order of the points.</summary>
    public static PolicySupport[] Support(FittedRun run)
    {
        GridPoint[] values = run.Header.Grids.Points();
        return
        [
            .. Enumerable
                .Range(0, run.Repeats[0].Points.Length)
                .Select(point =>
                    Support(values[point % values.Length], run.Header.Layout.SliceOf(point, values.Length), run, point)
                ),
        ];
    }

    /// <summary>With the evidence of the ineligible's mean after its own.</summary>
    private static PolicySupport Shown(RunHeader header, PolicySupport[] byPoint, Slice slice, int value) =>
        byPoint[slice.FirstPoint + value] is var own && header.Layout.Populations.HasIneligible
            ? own with
            {
                Evidence =
                [
                    .. own.Evidence!,
                    byPoint[header.Layout.Ineligible(slice, header.PolicyValues).FirstPoint + value].Evidence![0],
                ],
            }
            : own;

    private static PolicySupport Support(GridPoint value, Slice slice, FittedRun run, int point)
    {
        var (grid, parameter, _) = value;
        PointFit[] fits = Array.ConvertAll(run.Repeats, repeat => repeat.Points[point]);
        WeightSummary[] weights =
        [
            .. Enumerable
                .Range(0, Means.Count)
                .Select(mean => new WeightSummary(
                    Medians.Of(fits, fit => fit.Weights[mean].EffectiveClusters),
                    Medians.Of(fits, fit => fit.Weights[mean].MeanWeight),
                    Medians.Of(fits, fit => fit.Weights[mean].LargestShare)
                )
                {
                    MeanError = Medians.Of(fits, fit => fit.Weights[mean].MeanError),
                    ByDesign = fits[0].Weights[mean].ByDesign,
                }),
        ];
        return new PolicySupport(
            grid.Policy,
            parameter,
            Medians.Of(fits, fit => fit.ShareTreated),
            weights[0].EffectiveClusters,
            weights[0].MeanWeight,
            weights[0].LargestShare,
            weights[1],
            weights[2],
            grid.Traits.Axis == PolicyAxis.Steps ? fits[0].ExcludedClusters : null
        )
        {
            MeanError = weights[0].MeanError,
            Group = slice.Group,
            Horizon = slice.Horizon,
            Ring = slice.Ring,
            Since = slice.Since,
            Evidence = run.HasEvidence ? [.. Enumerable.Range(0, Means.Count).Select(Judged)] : null,
        };

        MeanEvidence Judged(int mean)
        {
            var evidence = MeanEvidence.Median(Array.ConvertAll(fits, fit => fit.Evidence![mean]));
            StudyDescription study = run.Header.Study;
            return
                study.Design.IsUndefined(evidence, mean) || run.Header.Layout.Populations.IsVacant(slice.Domain, mean)
                ? evidence
                : evidence with
                {
                    Doubts = EvidenceRules.Doubts(evidence, study, slice),
                };
        }
    }
}
