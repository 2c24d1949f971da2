namespace Spillover.Input.Expressions;

/// <summary>The functions whose value in a row depends on the table's other rows.</summary>
internal static class TableFunctions
{
    /// <summary>Whether an earlier row has the same values in all these columns.</summary>
    public static Func<int, double> Duplicated(int rows, IEnumerable<Column> columns)
    {
        int[] patterns = Patterns.Of(columns, Kernels.Sequence(rows));
        int[] first = new int[rows];
        for (int row = rows - 1; row >= 0; row--)
            first[patterns[row]] = row;
        return row => first[patterns[row]] < row ? 1 : 0;
    }

    /// <summary>Of the values that are known, among the rows that are alike in these columns.</summary>
    public static Func<int, double> Mean(int rows, Func<int, double> values, Column[] groups)
    {
        int[] patterns = Patterns.Of(groups, Kernels.Sequence(rows));
        var sums = new (double Total, int Count)[rows];
        for (int row = 0; row < rows; row++)
        {
            if (values(row) is not double.NaN and var value)
                sums[patterns[row]] = (sums[patterns[row]].Total + value, sums[patterns[row]].Count + 1);
        }

        return row =>
            Array.Exists(groups, group => group.IsMissing(row))
                ? double.NaN
                : sums[patterns[row]].Total / sums[patterns[row]].Count;
    }
}
