namespace Spillover.Pipeline;

/// <summary>Says what is large in an analysis that ran out of memory, and how to make each smaller.</summary>
internal static class MemoryAdvice
{
    public static T Guard<T>(Table table, AnalysisOptions options, Func<T> analyse)
    {
        try
        {
            return analyse();
        }
        catch (OutOfMemoryException failure)
        {
            throw new InsufficientMemoryException(Explain(table, options), failure);
        }
    }

    public static string Explain(Table table, AnalysisOptions options)
    {
        Size[] sizes =
        [
            new(Levels(table, options.By), Usual: 4, "group", "merge the groups of --by"),
            new(Levels(table, options.Period), Usual: 20, "period", "pool the periods with --since-bins"),
            new(options.Policies.Sum(grid => grid.Values.Count), Usual: 10, "policy value", "use fewer policy values"),
            new(options.Horizon.Count, Usual: 5, "horizon", "use fewer horizons"),
            new(options.Links?.RowCount ?? 0, Usual: 1_000_000, "link", "keep each unit's closest links"),
            new(Request.Of(options).Repeats, Usual: 1, "repeat", "use fewer --repeats"),
        ];
        Size[] large =
        [
            .. sizes.Where(size => size.Count > size.Usual).OrderByDescending(size => (double)size.Count / size.Usual),
        ];
        string[] counts = [table.RowCount.Counted("row"), .. large.Select(size => size.Count.Counted(size.Name))];
        string?[] cures =
        [
            .. large.Select(size => size.Cure),
            options.Threads == 1 ? null : "use fewer --threads",
            "allow the job more memory",
        ];
        return $"There is not enough memory for {string.Join(", ", counts)}. You can {string.Join(", or ", cures.OfType<string>())}.";
    }

    /// <summary>Zero if the table has no such column, as when --define makes it.</summary>
    private static int Levels(Table table, string? name) =>
        table.Columns.FirstOrDefault(column => column.Name == name) is { } column
            ? Enumerable.Range(0, column.Length).Select(column.Text).OfType<string>().Distinct().Count()
            : 0;

    private sealed record Size(int Count, int Usual, string Name, string Cure);
}
