using Spillover.Data;
using Spillover.Measurements;
using Spillover.Networks;
using Spillover.Observational;
using Spillover.Options;
using Spillover.Panels;
using Spillover.Preparation;
using Spillover.Studies;
using Spillover.Surveys;
using Spillover.Survival;
using Spillover.Trials;

namespace Spillover.Pipeline;

/// <summary>The one place where options become a kind of study. After it, nobody asks which kind they have.</summary>
internal static class StudyAssembly
{
    public static Study Of(Table table, AnalysisOptions options)
    {
        Selection selection = RowSelection.Of(table, options);
        ColumnRoles roles = selection.Roles;
        options = SurvivalSettings.InOneUnit(options, roles.Time);
        var settings = RunSettings.Of(options);
        INeighbourRule NeighboursOf(Selection units) =>
            options.HasNetwork
                ? new NetworkNeighbours(units, options, settings)
                : new ClusterNeighbours(units, settings);
        if (options.Period is not null)
            return PanelAssembly.Of(selection, options, NeighboursOf, units => SamplingOf(units, options));
        var (sample, outcome) = ClusterBuilder.Build(
            selection,
            NeighboursOf(selection),
            rows =>
                roles.Time is { } time
                    ? new FollowUp(time, roles.Outcome, rows, selection.Units, options)
                    : RecordedOutcome.Of(roles, rows, options),
            options
        );

        ISampling sampling = SamplingOf(sample, options);
        IOutcome? receipt = roles.Received is { } received
            ? Receipt.Of(received, roles.Arm!, sample.Data, options)
            : null;
        if (roles.Arm is { } arm)
        {
            return StudyBuilder.Build(
                options,
                sample,
                sampling,
                new TrialDesign(sample, sampling, arm, receipt, options),
                outcome,
                receipt is null ? [] : [receipt]
            );
        }
        Study study = Observed(sample, sampling, outcome, options);
        return sample.Rings.Count == 0
            ? study
            : RingDesign.Extend(study, ring => Observed(ring, SamplingOf(ring, options), outcome, options));
    }

    private static ISampling SamplingOf(Sample sample, AnalysisOptions options) =>
        options.NeedsFrame
        || sample.Reach is not null
        || (sample.Data.Eligible ?? sample.Data.Measured ?? sample.Averaged) is not null
            ? new SurveyDesign(sample, options, RunSettings.Of(options))
            : PlainSampling.Instance;

    private static Study Observed(Sample sample, ISampling sampling, IMainOutcome outcome, AnalysisOptions options)
    {
        IDesign design = new ObservationalDesign(sample, sampling, options);
        return StudyBuilder.Build(
            options,
            sample,
            sampling,
            sample.Reach is { } reach ? new ConnectedDesign(design, reach, options) : design,
            outcome,
            []
        );
    }
}
