namespace Spillover.Input.Tables;

/// <summary>Several columns, named with commas between them, that serve as one.</summary>
internal static class CompoundKey
{
    public static string[] Parts(string key) =>
        key.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    /// <summary>With a column of that name, which is missing where any part is.</summary>
    public static Table AddTo(Table table, string key)
    {
        if (Table.Has(table.SourceNames, key))
            return table;
        Column[] parts = Array.ConvertAll(Parts(key), name => table[name]);
        int[] complete =
        [
            .. Enumerable.Range(0, table.RowCount).Where(row => !Array.Exists(parts, part => part.IsMissing(row))),
        ];
        var (rows, ids, starts) = ClusterKeys.Group(parts, complete);
        int[] codes = new int[table.RowCount];
        Array.Fill(codes, -1);
        for (int level = 0; level < ids.Length; level++)
        {
            foreach (int row in rows.AsSpan(starts[level]..starts[level + 1]))
                codes[row] = level;
        }

        return table.Including(new Column(key, ColumnKind.Category, null, codes, ids));
    }
}
