namespace Spillover.Preparation;

/// <summary>The order of units within their clusters.</summary>
internal static class UnitOrder
{
    /// <summary>The rows cluster after cluster, each cluster's id, and where each starts.</summary>
    public static (int[] Rows, string[] Ids, int[] Starts) Arrange(Selection selection, Column[] keys)
    {
        var (rows, ids, starts) = ClusterKeys.Group(keys, selection.Rows);
        Sort(rows, starts, selection.Roles);
        return (rows, ids, starts);
    }

    /// <summary>Sorts each cluster's rows by their values, so that the table's order cannot matter.</summary>
    private static void Sort(int[] rows, int[] starts, ColumnRoles roles)
    {
        double[][] keys = Array.ConvertAll(roles.Ordering, SortKeys);
        Comparison<int> byValues = (a, b) =>
        {
            foreach (double[] key in keys)
            {
                if (key[a].CompareTo(key[b]) is not 0 and var order)
                    return order;
            }
            return 0;
        };
        for (int c = 0; c + 1 < starts.Length; c++)
            rows.AsSpan(starts[c]..starts[c + 1]).Sort(byValues);
    }

    private static double[] SortKeys(Column column)
    {
        if (column.Kind != ColumnKind.Category || column.Codes is null || YesNo.CoversAll(column.Levels))
            return YesNo.NumbersOf(column) ?? [];
        string[] sorted = [.. column.Levels.Order(StringComparer.Ordinal)];
        int[] ranks = Array.ConvertAll(column.Levels, level =>
            Array.BinarySearch(sorted, level, StringComparer.Ordinal)
        );
        return Array.ConvertAll(column.Codes, code => code < 0 ? double.NaN : ranks[code]);
    }
}
