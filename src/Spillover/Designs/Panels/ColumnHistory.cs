namespace Spillover.Designs.Panels;

/// <summary>
/// What is known of a column for each unit by each period. A column that never changes within a unit is known
/// from any of its rows, and any other only from those so far.
/// </summary>
internal sealed class ColumnHistory(Column column, int[][] byUnit)
{
    public Column Column => column;

    public bool Changes { get; } = Array.Exists(byUnit, rows => HasTwoValues(column, rows));

    /// <summary>The row with the unit's latest value by this period, or −1.</summary>
    public int RowAt(int unit, int period)
    {
        int[] rows = byUnit[unit];
        for (int earlier = period; earlier >= 0; earlier--)
        {
            if (rows[earlier] >= 0 && !column.IsMissing(rows[earlier]))
                return rows[earlier];
        }

        return Changes ? -1 : FirstKnown(column, rows);
    }

    /// <summary>The first of a unit's rows that has a value, or −1.</summary>
    public static int FirstKnown(Column column, int[] rows)
    {
        foreach (int row in rows)
        {
            if (row >= 0 && !column.IsMissing(row))
                return row;
        }

        return -1;
    }

    private static bool HasTwoValues(Column column, int[] rows)
    {
        int first = FirstKnown(column, rows);
        foreach (int row in rows)
        {
            if (row >= 0 && !column.IsMissing(row) && !column.IsSame(row, first))
                return true;
        }

        return false;
    }
}
