using Spillover.Diagnostics;

namespace Spillover.Results;

/// <summary>A run's estimates with their places, for the checks that look at them.</summary>
internal sealed record EstimatedRows(
    FittedRun Run,
    RunDiagnostics Diagnostics,
    Func<RowPlace, Moments[]> ByRepeat,
    RowPlace[] Places,
    Estimate[] Estimates
)
{
    public IEnumerable<(RowPlace Place, Estimate Row)> All => Places.Zip(Estimates);

    public IEnumerable<(RowPlace Place, Estimate Row)> Differences =>
        All.Where(made => made.Row.Scale == EffectScale.Difference);

    /// <summary>The differences between groups, which can have doubts of their own.</summary>
    public required IReadOnlyList<Estimate> GroupDifferences { get; init; }

    public required IReadOnlyList<Concern> Concerns { get; init; }

    public Estimate[] With(string doubt) =>
        [.. Estimates.Concat(GroupDifferences).Where(row => row.Doubts.Contains(doubt))];

    /// <summary>The means that have this doubt, each with its evidence.</summary>
    public (Estimate Row, MeanEvidence Evidence)[] MeansWith(string doubt)
    {
        var points = Diagnostics.Policies.ToDictionary(point => (point.Policy, point.Parameter, point.Facet));
        return
        [
            .. from made in All
            where
                made.Row.Doubts.Contains(doubt)
                && (
                    !made.Row.Estimand.IsEffect
                    || Run.Header.Layout.Responses[made.Place.Slice.Outcome].Only is not null
                )
            select (
                made.Row,
                EvidenceOf(points[(made.Row.Policy, made.Row.Parameter, made.Row.Facet)], made.Row.Estimand)
            ),
        ];
    }

    /// <summary>A row that has no row for its mean stands for that mean.</summary>
    private MeanEvidence EvidenceOf(PolicySupport point, Estimand estimand) =>
        point.EvidenceOf(
            estimand switch
            {
                Estimand.MeanTreated or Estimand.SpilloverTreated => 1,
                Estimand.MeanUntreated or Estimand.SpilloverUntreated => 2,
                Estimand.MeanIneligible or Estimand.SpilloverIneligible => 3,
                _ => 0,
            },
            Run.Header.Study
        );

    /// <summary>How many rows a doubt marks, as the end of a warning.</summary>
    public string Marked(string doubt) =>
        Estimates.Count(row => row.Doubts.Contains(doubt)) is var count && count == 1
            ? "1 row is marked."
            : $"{count.Grouped()} rows are marked.";

    public string Name(Estimate row) =>
        $"{row.Name} for {row.Policy} at {row.Parameter.Rounded()}"
        + (row.Group is { } group ? $" in the group {group.Quoted()}" : "")
        + (row.Horizon is { } horizon ? $" by {Run.Header.Settings.When(horizon)}" : "")
        + (row.Facet.IsBreakdown ? $" ({row.Facet.Part})" : "");
}
