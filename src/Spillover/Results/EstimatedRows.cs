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
        var points = Diagnostics.Policies.ToDictionary(point =>
            (point.Policy, point.Parameter, point.Group, point.Horizon)
        );
        return
        [
            .. from row in Estimates
            where !row.Estimand.IsEffect && row.Doubts.Contains(doubt)
            select (
                row,
                points[(row.Policy, row.Parameter, row.Group, row.Horizon)]
                    .EvidenceOf(Array.IndexOf(Estimands.OfMeans, row.Estimand), Run.Header.Study)
            ),
        ];
    }

    /// <summary>How many rows a doubt marks, as the end of a warning.</summary>
    public string Marked(string doubt) =>
        Estimates.Count(row => row.Doubts.Contains(doubt)) is var count && count == 1
            ? "1 row is marked."
            : $"{count.Grouped()} rows are marked.";

    public string Name(Estimate row) =>
        $"{row.Name} for {row.Policy} at {row.Parameter.Rounded()}"
        + (row.Group is { } group ? $" in the group {group.Quoted()}" : "")
        + (row.Horizon is { } horizon ? $" by {Run.Header.Settings.When(horizon)}" : "");
}
