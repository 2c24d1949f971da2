namespace Spillover.Input.Tables;

/// <summary>Tells which rows are alike in several columns. A missing value is like any other missing one.</summary>
internal static class Patterns
{
    /// <summary>Each row's pattern, numbered from 0.</summary>
    public static int[] Of(IEnumerable<Column> columns, int[] rows) =>
        columns.Select(column => column.Distinct(rows, asText: true).Codes).Aggregate(new int[rows.Length], Joint);

    public static int[] Joint(int[] first, int[] second)
    {
        Dictionary<(int, int), int> numbers = [];
        int[] joint = new int[first.Length];
        for (int row = 0; row < joint.Length; row++)
        {
            if (!numbers.TryGetValue((first[row], second[row]), out joint[row]))
                numbers[(first[row], second[row])] = joint[row] = numbers.Count;
        }

        return joint;
    }

    /// <summary>For each row, how many have its pattern.</summary>
    public static int[] Sharing(int[] patterns)
    {
        int[] counts = new int[patterns.Length + 1];
        foreach (int pattern in patterns)
            counts[pattern + 1]++;
        return Array.ConvertAll(patterns, pattern => counts[pattern + 1]);
    }
}
