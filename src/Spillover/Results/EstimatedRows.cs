namespace Spillover.Results;

/// <summary>A run's estimates with their definitions, for the messages that speak of them.</summary>
internal sealed record EstimatedRows(RunFacts Facts, Estimate[] Estimates, IReadOnlyList<Estimate> GroupDifferences)
{
    public FittedRun Run => Facts.Run;

    public IEnumerable<(RowDefinition Definition, Estimate Row)> All => Facts.Rows.Zip(Estimates);

    public Estimate[] With(string doubt) =>
        [.. Estimates.Concat(GroupDifferences).Where(row => row.Doubts.Contains(doubt))];

    /// <summary>
    /// The series that have this doubt, each with the row that shows it: its own, or else one that is made of it.
    /// </summary>
    public (Estimate Row, Evidence Evidence)[] SeriesWith(string doubt)
    {
        HashSet<SeriesKey> shown = [.. Facts.Rows.Where(row => row.Series.Length == 1).Select(row => row.Series[0])];
        return
        [
            .. from made in All
            where made.Row.Doubts.Contains(doubt)
            from key in made.Definition.Series
            where
                (made.Definition.Series.Length == 1 || !shown.Contains(key))
                && Facts.Evidence.DoubtsOf(key).Contains(doubt)
            select (made.Row, Facts.Evidence.Of(key)!),
        ];
    }

    public (Estimate Row, MeanEvidence Evidence)[] MeansWith(string doubt) =>
        [
            .. from series in SeriesWith(doubt)
            where series.Evidence is MeanEvidence
            select (series.Row, (MeanEvidence)series.Evidence),
        ];

    /// <summary>How many rows a doubt marks, as the end of a warning.</summary>
    public string Marked(string doubt) =>
        Estimates.Count(row => row.Doubts.Contains(doubt)) is var count && count == 1
            ? "1 row is marked."
            : $"{count.Grouped()} rows are marked.";

    public string Name(Estimate row) => Name(row, Facts.Settings);

    public static string Name(Estimate row, RunSettings settings) =>
        row.Name
        + (
            settings.Text(PanelSettings.Period) is not null || row.Policy == ""
                ? ""
                : $" for {row.Policy} at {row.Parameter.Rounded()}"
        )
        + (row.Group is { } group ? $" in the group {group.Quoted()}" : "")
        + (row.Horizon is { } horizon ? $" by {settings.When(horizon)}" : "")
        + (row.Facet.Breakdown is "" ? "" : $" ({row.Facet.Breakdown})");
}
