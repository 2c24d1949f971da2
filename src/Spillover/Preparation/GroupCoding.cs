using System.Globalization;

namespace Spillover.Preparation;

/// <summary>The groups of --by, in their column's order or that of their stored values, and named by their labels.</summary>
internal static class GroupCoding
{
    /// <summary>Each unit's group, or −1. A level with no weight is no group, nor is one of a single unit, whose rows would be that unit's own values.</summary>
    public static (int[] Groups, string[] Labels, Notice? Ungrouped) Code(
        Column column,
        ClusteredData data,
        double[] weights
    )
    {
        var (codes, examples) = column.Distinct(data.SourceRows, asText: column.Kind == ColumnKind.Date);
        if (examples.Count > Limits.Groups)
        {
            throw new InputException(
                $"--by {column.Name.Quoted()} has {examples.Count.Grouped()} levels, and the limit is {Limits.Groups}. "
                    + "Group them first, as in --define \"age_group=if(age < 30, 'young', 'older')\" --by age_group."
            );
        }

        HashSet<int> weighted =
        [
            .. codes
                .Where((code, unit) => code >= 0 && weights[unit] > 0)
                .CountBy(code => code)
                .Where(level => level.Value > 1)
                .Select(level => level.Key),
        ];
        int[] order = Array.FindAll(LabelOrder.Listed(column, examples), weighted.Contains);
        if (order.Length == 0)
            throw new InputException($"--by {column.Name.Quoted()} has no values in the rows used. Check the column.");

        int[] groups = Array.ConvertAll(codes, code => Array.IndexOf(order, code));
        Notice? ungrouped = groups.Where((group, unit) => group < 0 && (codes[unit] < 0 || weights[unit] > 0)).Count()
            is not (> 0 and var missing)
            ? null
            : new Notice(
                "no-group",
                $"{column.Name.Quoted()} is missing, or shared with no other, for {missing.Counted("unit")}, "
                    + "which count among all units but in no group."
            );

        // Two codes can share a label.
        string[] labels = Array.ConvertAll(order, level => Label(column, examples[level]));
        return (
            groups,
            [
                .. labels.Select(
                    (label, group) =>
                        labels.Count(label) > 1 ? $"{label} ({IdSpelling.Of(column, examples[order[group]])})" : label
                ),
            ],
            ungrouped
        );
    }

    public static string Label(Column column, int row) =>
        column.Kind == ColumnKind.Date && Math.Abs(column.Number(row)) < 700_000
            ? DateTime.UnixEpoch.AddDays(column.Number(row)).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture)
            : column.Label(row) ?? "";
}
