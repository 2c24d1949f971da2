namespace Spillover.Input.Tables;

/// <summary>
/// Groups rows by their cluster columns. Clusters are ordered by id: numerically where ids are numbers, then as text.
/// </summary>
internal static class ClusterKeys
{
    /// <summary>The rows cluster after cluster, each cluster's id, and where each starts.</summary>
    public static (int[] Rows, string[] Ids, int[] Starts) Group(IReadOnlyList<Column> columns, int[] rows)
    {
        long[] keys = new long[rows.Length];
        int count = 1;
        foreach (var column in columns)
        {
            var (ranks, levels) = Ranks(column, rows);
            for (int i = 0; i < keys.Length; i++)
                keys[i] = keys[i] * levels + ranks[i];
            count = column == columns[0] ? levels : Renumber(keys);
        }

        int[] starts = new int[count + 1],
            grouped = new int[rows.Length];
        foreach (long key in keys)
            starts[key + 1]++;
        for (int c = 0; c < count; c++)
            starts[c + 1] += starts[c];
        int[] next = [.. starts];
        for (int i = 0; i < rows.Length; i++)
            grouped[next[keys[i]]++] = rows[i];
        return (grouped, Arrays.Of(count, c => Id(columns, grouped.AsSpan(starts[c]..starts[c + 1]))), starts);
    }

    /// <summary>Each row's place among the column's distinct ids, and their number.</summary>
    public static (int[] Ranks, int Count) Ranks(Column column, int[] rows)
    {
        var (codes, examples) = column.Distinct(rows, asText: true);
        var distinct = new LevelIndex();
        int[] merged = [.. examples.Select(row => distinct.CodeOf(IdSpelling.Canonical(column, row)))];

        int[] ranks = LabelOrder.Ranks(distinct.ToArray());
        return (Array.ConvertAll(codes, code => ranks[merged[code]]), ranks.Length);
    }

    // A part that holds the separator is quoted, so that two keys never share an id.
    private static string Id(IReadOnlyList<Column> columns, ReadOnlySpan<int> rows)
    {
        string[] parts = new string[columns.Count];
        for (int k = 0; k < parts.Length; k++)
            parts[k] = Spelling(columns[k], rows);
        return parts is [var only]
            ? only
            : string.Join(
                '/',
                parts.Select(part => part.AsSpan().ContainsAny('/', '"') ? $"\"{part.Replace("\"", "\"\"")}\"" : part)
            );
    }

    /// <summary>As the file spells it, if it does so in one way.</summary>
    private static string Spelling(Column column, ReadOnlySpan<int> rows)
    {
        string first = IdSpelling.Of(column, rows[0]);
        foreach (int row in rows)
        {
            if (column.Codes?[row] != column.Codes?[rows[0]])
                return IdSpelling.Canonical(first);
        }
        return first;
    }

    private static int Renumber(long[] keys)
    {
        long[] distinct = [.. keys.Distinct().Order()];
        foreach (ref long key in keys.AsSpan())
            key = Array.BinarySearch(distinct, key);
        return distinct.Length;
    }
}
