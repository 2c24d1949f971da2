namespace Spillover.Preparation;

/// <summary>What the rows that were dropped for their gaps take from those that remain.</summary>
internal static class DroppedRows
{
    // Threshold: Dropping a greater share of the units is `complete-cases`, since the rest may differ from them.
    private const double MostIncomplete = 0.1;

    // Threshold: So is dropping this multiple of √n. If they differ from the rest by a quarter of a standard deviation,
    // a mean moves by half its error.
    private const double MostInRoots = 2;

    public static Check CompleteCases { get; } = Check.MarkingAll("complete-cases");

    /// <summary>Of the rows that <c>--missing keep</c> would have used.</summary>
    public static Notice? FindIncomplete(Selection selection) =>
        FindIncomplete(selection.Dropped.Where(dropped => dropped.CouldBeKept), selection.Rows.Length);

    public static Notice? FindIncomplete(IEnumerable<RowCount> dropped, int kept)
    {
        int incomplete = dropped.Sum(rows => rows.Rows);
        double units = incomplete + kept;

        return incomplete <= Math.Min(MostIncomplete * units, MostInRoots * Math.Sqrt(units))
            ? null
            : CompleteCases.Raise(
                $"--missing drop leaves out {(incomplete / units).Percent()} of the units. The rest may differ from them, "
                    + "and have lost them as neighbours, so the intervals may miss the whole study's values. "
                    + "Use --missing keep. If the complete rows are the study that you mean, choose them with --where.",
                new Remedy(options => options with { Missing = MissingValues.Keep })
            );
    }

    /// <summary>How many rows without a treatment lie in clusters that remain; null for none.</summary>
    public static int? Neighbours(Selection selection)
    {
        if (selection.RowsWithoutTreatment is not [_, ..] dropped)
            return null;
        if (selection.Roles.Cluster is [])
            return dropped.Length;

        HashSet<int> isDropped = [.. dropped];
        int count = Clusters(selection)
            .Where(cluster => !cluster.All(isDropped.Contains))
            .Sum(cluster => cluster.Count(isDropped.Contains));
        return count > 0 ? count : null;
    }

    /// <summary>By unit, how many rows of its cluster have no treatment; null if none has.</summary>
    public static int[]? ByUnit(Units units)
    {
        if (units.Selection.RowsWithoutTreatment is not [_, ..] dropped)
            return null;
        HashSet<int> isDropped = [.. dropped];
        int[] byRow = new int[units.Data.Table.RowCount];
        foreach (ArraySegment<int> cluster in Clusters(units.Selection))
        {
            int count = cluster.Count(isDropped.Contains);
            foreach (int row in cluster)
                byRow[row] = count;
        }
        return FeatureMatrix.Gather(byRow, units.Data.SourceRows);
    }

    /// <summary>Each one's rows, with those that have no treatment.</summary>
    private static IEnumerable<ArraySegment<int>> Clusters(Selection selection)
    {
        var (rows, _, starts) = ClusterKeys.Group(
            selection.Roles.Cluster,
            [.. selection.Rows, .. selection.RowsWithoutTreatment]
        );
        return starts.Zip(starts.Skip(1), (start, end) => new ArraySegment<int>(rows, start, end - start));
    }
}
