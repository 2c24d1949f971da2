using System.Text.RegularExpressions;

namespace Spillover.Preparation.Meanings;

/// <summary>Rows that each stand for several units, as in a table of frequencies.</summary>
internal static partial class CountedRows
{
    // Threshold: Rows that never repeat are `counts-or-units` if so many pairs of them should, which chance gives once in a thousand.
    private const double LeastExpected = 7;

    /// <summary>Each row as often as its count. The further copies come last, so that messages can name the file's own rows.</summary>
    public static int[] Expanded(Column column)
    {
        int[] rows = Kernels.Sequence(column.Length);
        double[] counts = ClusteredData.NumbersOf(column, rows);
        if (Array.FindIndex(counts, count => !(count >= 0 && double.IsInteger(count))) is >= 0 and var bad)
        {
            throw new InputException(
                $"The count {column.Name.Quoted()} is {column.Text(bad) ?? "missing"} in {Table.RowName(bad)}. Give every row a whole number of zero or more; sampling weights go in --weights."
            );
        }

        return counts.Sum() <= Limits.Rows
            ?
            [
                .. rows.Where(row => counts[row] > 0),
                .. rows.SelectMany(row => Enumerable.Repeat(row, Math.Max(0, (int)counts[row] - 1))),
            ]
            : throw new InputException(
                $"The counts in {column.Name.Quoted()} make more than {Limits.Rows.Grouped()} units. Use a part of the file, in whole clusters."
            );
    }

    /// <summary>Asks about whole numbers, given as weights or named like counts, on rows that look like a table's cells.</summary>
    public static void Ask(Selection selection, RowSample sample)
    {
        Column? weights = selection.Roles.Weights;
        foreach (
            Column counts in sample
                .Unused.Where(column => Name().IsMatch(column.Name))
                .Prepend(weights)
                .OfType<Column>()
        )
        {
            if (!VariesAsCounts(counts, sample))
                continue;
            bool AreCells(IEnumerable<Column> columns) =>
                NeverRepeat(sample, [.. columns.Where(column => column.Name != counts.Name)]);
            if (
                (counts == weights && Name().IsMatch(counts.Name))
                || AreCells(selection.Table.Columns)
                || AreCells(selection.Table.Contents)
            )
            {
                throw Ambiguities.CountsOrUnits.Ask(
                    $"The whole numbers in {counts.Name.Quoted()} look like counts, as in a table of frequencies. If they are, a share of the rows is not that of the neighbours.",
                    counts.Name.InShell(),
                    counts == weights ? " in place of --weights" : ""
                );
            }
        }
    }

    /// <summary>Counts that are the same throughout each cluster leave every share as it is.</summary>
    private static bool VariesAsCounts(Column column, RowSample sample) =>
        column.Kind == ColumnKind.Number
        && Array.TrueForAll(sample.Rows, row => column.Number(row) >= 0 && double.IsInteger(column.Number(row)))
        && sample.PairsAlike(column) < sample.PairsAlike();

    private static bool NeverRepeat(RowSample sample, Column[] columns)
    {
        double pairs = sample.PairsAlike();
        return sample.PairsAlike(columns) == 0
            && columns.Aggregate(pairs, (expected, column) => expected * sample.PairsAlike(column) / pairs)
                >= LeastExpected;
    }

    [GeneratedRegex("^_?(n|counts?|freq|frequency|fweight)_?$", RegexOptions.IgnoreCase)]
    private static partial Regex Name();
}
