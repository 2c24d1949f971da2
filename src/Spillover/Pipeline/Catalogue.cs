using Spillover.Diagnostics;
using Spillover.Measurements;
using Spillover.Networks;
using Spillover.Observational;
using Spillover.Panels;
using Spillover.Preparation;
using Spillover.Slopes;
using Spillover.Survival;
using Spillover.Trials;

namespace Spillover.Pipeline;

/// <summary>Every check, in the order of the warnings. The manual's list of codes is tested against it.</summary>
internal static class Catalogue
{
    public static IReadOnlyList<Check> Checks { get; } =
    [
        ClusterAssignment.Check,
        RandomisationSigns.Check,
        TreatmentLawChecks.NegativeDependence,
        TreatmentLawChecks.UnmodelledDependence,
        TreatmentLawChecks.PoorOverlap,
        ShapeWarnings.Rejected,
        ShapeWarnings.Extrapolation,
        CategoryCoding.ManyLevels,
        OmittedVariableWarnings.InformativeWeights,
        OmittedVariableWarnings.InformativeDegree,
        TreatmentLawChecks.NoisySubsample,
        LostNeighbours.Check,
        TrialWarnings.UnbalancedArms,
        TrialWarnings.UnbalancedTreatment,
        TrialWarnings.WeakInstrument,
        SlopeChecks.WeakInstrument,
        SlopeChecks.UnlikeLottery,
        SlopeChecks.SampleFollowsTreatment,
        SlopeChecks.CollinearTerm,
        SlopeChecks.ThinSlope,
        UnevenWeights.Check,
        Placebos.Check,
        UndatedStarts.Check,
        PanelChecks.FewTreated,
        PanelChecks.NoLikeControls,
        PanelChecks.NotAdjusted,
        PanelChecks.UnlikePeriods,
        LinkedNetwork.LinksBetweenClusters,
        LinkedNetwork.FewNeighbours,
        LinkedNetwork.LinksDropped,
        ClusterProbe.Check,
        Hubs.Check,
        PatchyRings.Check,
        NetworkDescription.GrowingRange,
        HeavyTail.Check,
        LossWarnings.NeverObserved,
        WildValues.Check,
        DroppedRows.CompleteCases,
        SupportWarning.PoorSupport,
        GroupWarnings.SmallGroup,
        TrialWarnings.SmallArm,
        TrialWarnings.UnlikeClusters,
        OutcomeDescription.Unobserved,
        FollowUpDescription.HeavyCensoring,
        RowChecks.FewEvents,
        RowChecks.OutOfRange,
        RowChecks.Overflow,
        RunChecks.UnstableSplits,
        RunChecks.FewClusters,
        RunChecks.NotSaved,
        RunChecks.LearnerFailed,
        RunChecks.UndefinedValues,
        ClusterSizes.MostlyAlone,
        IdChecks.SimilarIds,
        IdChecks.ImpreciseIds,
        CategoryCoding.NumbersAsCategory,
        CategoryCoding.IdAsCategory,
        FollowUpChecks.EarlyHorizon,
        ExitCoding.CompetingEvents,
    ];
}
