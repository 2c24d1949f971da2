using Spillover.Data;
using Spillover.Learning.Stacking;
using Spillover.Preparation;
using Spillover.Responses;
using Spillover.Results;
using Spillover.Scheduling;

namespace Spillover.Studies;

/// <summary>A design and a list of responses, on validated data: all that is needed to fit.</summary>
internal sealed record Study(
    AnalysisOptions Options,
    Sample Sample,
    ISampling Sampling,
    IDesign Design,
    IReadOnlyList<IResponse> Responses,
    RunHeader Header
)
{
    /// <summary>What became of each unit, for each of the layout's responses.</summary>
    public required IReadOnlyList<Sightings> Sightings { get; init; }

    public ClusteredData Data => Sample.Data;

    public int FoldCount => Sample.FoldCount(Options);

    /// <summary>With the clusters of each sampling unit together, as the tallies of evidence need them.</summary>
    public Cluster[] BySamplingUnit(Cluster[] clusters) =>
        Design.Frame is { } frame ? [.. clusters.OrderBy(cluster => frame.Psus[cluster.Index])] : clusters;

    public Fits Fit(Shard shard, Workers workers, IProgress<double>? progress)
    {
        try
        {
            return Design.Fit(this, shard.Select(Options.RepeatCount), workers, progress);
        }
        catch (NoLearnerException failure)
        {
            throw new InputException(
                $"No learner could be used ({failure.Message}). Choose others, such as --learners glm.",
                failure
            );
        }
    }

    /// <summary>What is kept of the study once its data are let go.</summary>
    public FittedRun Record(Fits fits) =>
        new(
            Header with
            {
                Notices = [.. Header.Notices, .. fits.Remarks.Notices],
                Warnings = [.. Header.Warnings, .. fits.Remarks.Warnings],
            },
            Data.Ids,
            [.. Data.Clusters.Select(cluster => cluster.Size)],
            fits.Repeats
        )
        {
            Frame = Design.Frame,
        };
}
