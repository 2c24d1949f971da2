namespace Spillover.Designs.Panels;

/// <summary>Finds the rows of each unit of a panel.</summary>
internal static class PanelIds
{
    /// <summary>Each unit's row in each period, or −1.</summary>
    public static (int[][] ByUnit, Notice? Joined) Group(Column id, int[] rows, PanelPeriods periods, Column[] cluster)
    {
        var (ranks, count) = ClusterKeys.Ranks(id, rows);
        int[][] byUnit = Arrays.Of(count, _ => Enumerable.Repeat(-1, periods.Count).ToArray());
        for (int place = 0; place < rows.Length; place++)
        {
            int row = rows[place];
            ref int slot = ref byUnit[ranks[place]][periods.ByRow[row]];
            slot =
                slot < 0
                    ? row
                    : throw Fault(
                        id,
                        $"is twice in the period {periods.Names[periods.ByRow[row]].Quoted()}",
                        slot,
                        row,
                        "Keep one row, or give each unit an id of its own; if each period has other people, leave --id out"
                    );
        }

        var (joined, notice) = JoinPadded(id, byUnit);
        foreach (int[] own in joined)
            RequireOneCluster(id, own, cluster);
        return (joined, notice);
    }

    public static int First(int[] rows) => rows[rows.AsSpan().IndexOfAnyExcept(-1)];

    public static InputException Fault(Column id, string problem, int first, int second, string cure) =>
        new(
            $"The unit {IdSpelling.Of(id, first).Quoted()} {problem}, in {Table.RowName(first)} and {Table.RowName(second)}. {cure}."
        );

    /// <summary>
    /// Files of different years often differ in whether they kept an id's leading zeros. Two ids that share a period
    /// are two units.
    /// </summary>
    private static (int[][], Notice?) JoinPadded(Column id, int[][] byUnit)
    {
        string Spelling(int[] rows) => IdSpelling.Canonical(id, First(rows));
        string Bare(int[] rows) =>
            Spelling(rows) is var text
            && text.Split('.') is [var digits, .. var zeros]
            && digits.All(char.IsAsciiDigit)
            && zeros is [] or ["0"]
                ? digits.TrimStart('0')
                : text;
        if (!Array.Exists(byUnit, rows => Spelling(rows) is ['0', _, ..]))
            return (byUnit, null);

        int[][][] alike = [.. byUnit.GroupBy(Bare).Select(same => same.ToArray())];
        int[][][] split = Array.FindAll(alike, same => same.Length > 1);
        bool SharesPeriod(int[][] same) =>
            same[0].Where((_, period) => same.Count(rows => rows[period] >= 0) > 1).Any();
        if (split is not [var first, ..] || Array.Exists(split, SharesPeriod))
            return (byUnit, null);
        return (
            Array.ConvertAll(alike, same => same[0].Select((_, period) => same.Max(rows => rows[period])).ToArray()),
            new Notice(
                "ids-respelled",
                $"In {id.Name.Quoted()}, ids that differ only in leading zeros and never share a period are one unit's; {split.Length.Counted("unit")} had more than one spelling."
            )
            {
                Particulars = first.Select(Spelling).Select(Phrases.Quoted).Listed(),
            }
        );
    }

    private static void RequireOneCluster(Column id, int[] rows, Column[] cluster)
    {
        int first = First(rows);
        static string Bare(Column key, int row) => IdSpelling.Look(IdSpelling.Canonical(key, row));
        foreach (Column key in cluster)
        {
            foreach (int row in rows)
            {
                if (row >= 0 && !key.IsSame(row, first) && Bare(key, row) != Bare(key, first))
                {
                    throw Fault(
                        id,
                        "changes cluster",
                        first,
                        row,
                        "Give it one cluster; if ids restart in each cluster, make them unique with --define"
                    );
                }
            }
        }
    }
}
