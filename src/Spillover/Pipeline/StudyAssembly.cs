using Spillover.Data;
using Spillover.Measurements;
using Spillover.Networks;
using Spillover.Observational;
using Spillover.Options;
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
        INeighbourRule neighbours = options.HasNetwork
            ? new NetworkNeighbours(selection, options, settings)
            : new ClusterNeighbours(selection, settings);
        var (sample, outcome) = ClusterBuilder.Build(
            selection,
            neighbours,
            rows =>
                roles.Time is { } time
                    ? new FollowUp(time, roles.Outcome, rows, selection.Units, options)
                    : RecordedOutcome.Of(roles, rows, options),
            options
        );

        ISampling sampling =
            options.NeedsFrame || (sample.Data.Eligible ?? sample.Data.Measured) is not null
                ? new SurveyDesign(sample, options, settings)
                : PlainSampling.Instance;
        IOutcome? receipt = roles.Received is { } received
            ? Receipt.Of(received, roles.Arm!, sample.Data, options)
            : null;
        IDesign design = roles.Arm is { } arm
            ? new TrialDesign(sample, sampling, arm, receipt, options)
            : new ObservationalDesign(sample, sampling, options);
        return StudyBuilder.Build(options, sample, sampling, design, outcome, receipt is null ? [] : [receipt]);
    }
}
