namespace Spillover.Input.Expressions;

/// <summary>
/// A name as written. Brackets always mean a column, which sets a column [N] apart from the cluster size N.
/// </summary>
internal sealed record Name(string Text, bool Bracketed)
{
    public bool IsClusterSize => Text == "N" && !Bracketed;

    public bool IsMissingValue => Text == "NA" && !Bracketed;
}

/// <summary>
/// What a name stands for: numbers by row (NaN where missing), and the column behind them if there is one.
/// </summary>
internal sealed record Variable(Func<int, double>? Number, Column? Column = null, int[]? Rows = null)
{
    /// <summary>A column, read at <paramref name="rows"/> if given.</summary>
    public static Variable Of(Column column, int[]? rows)
    {
        double[]? numbers = YesNo.NumbersOf(column);
        // Where labels make a column yes/no, a comparison with a number still means the stored code.
        numbers = column.ValueLabels is null ? numbers : column.Numbers;
        return new(
            numbers is null ? null
                : rows is null ? row => numbers[row]
                : row => numbers[rows[row]],
            column,
            rows
        );
    }

    /// <summary>1 for yes and 0 for no, whatever codes lie under those labels; null for any other variable.</summary>
    public Func<int, double>? Truth()
    {
        double[]? meanings =
            Column is { Kind: ColumnKind.Category } && YesNo.CoversAll(Column.Levels) ? YesNo.NumbersOf(Column) : null;
        return meanings is null ? null : row => meanings[SourceRow(row)];
    }

    public int SourceRow(int row) => Rows?[row] ?? row;
}
