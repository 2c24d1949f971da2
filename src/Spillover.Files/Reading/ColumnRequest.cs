using Spillover.Data;

namespace Spillover.Files.Reading;

/// <summary>
/// The columns to load, and those whose exact text matters because they are ids. Null stands for all.
/// </summary>
internal sealed record ColumnRequest(IReadOnlyList<string>? Names, IReadOnlyList<string>? Ids)
{
    /// <summary>Where all columns are asked for, only those at these places are loaded.</summary>
    public (int First, int Count) Window { get; init; } = (0, int.MaxValue);

    public static ColumnRequest For(AnalysisOptions options) => new([.. options.UsedColumns], options.Cluster);

    public (int Index, bool IsId)[] Resolve(IReadOnlyList<string> header)
    {
        if (header.Count > Limits.Columns)
        {
            throw new InputException(
                $"The file has more than {Limits.Columns.Grouped()} columns. Save only those that you need."
            );
        }

        int[]? ids = Ids?.Select(name => Table.IndexOf(header, name)).ToArray();
        var wanted = Names?.Select(name => Table.IndexOf(header, name)).Distinct().Order()
            ?? Enumerable.Range(0, header.Count).Skip(Window.First).Take(Window.Count);
        return [.. wanted.Select(index => (index, ids is null || Array.IndexOf(ids, index) >= 0))];
    }
}
