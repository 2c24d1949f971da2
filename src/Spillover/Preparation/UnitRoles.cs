namespace Spillover.Preparation;

/// <summary>By row, who can be treated and whose outcome counts. Null stands for everyone.</summary>
internal sealed record UnitRoles(bool[]? Eligible, bool[]? Measured)
{
    public static UnitRoles Of(Table table, int[] rows, Func<Name, Variable> scope, AnalysisOptions options) =>
        new(
            Holding("--eligible", options.Eligible, table, rows, scope),
            Holding("--population", options.Population, table, rows, scope)
        );

    public bool IsEligible(int row) => Eligible?[row] ?? true;

    public bool IsMeasured(int row) => Measured?[row] ?? true;

    /// <summary>The same by unit.</summary>
    public UnitRoles At(int[] rows) => new(Gather(Eligible, rows), Gather(Measured, rows));

    /// <summary>Each unit's treatment. One that is not eligible may leave it blank.</summary>
    public double[] Treatments(Column column, int[] rows, double[] coded)
    {
        if (Eligible is null)
            return coded;
        if (
            rows.Where((row, unit) => coded[unit] is not (0 or double.NaN) && !IsEligible(row)).Order().ToArray()
            is [var first, ..] all
        )
        {
            throw new InputException(
                $"{column.Name.Quoted()} says that the unit in {Table.RowName(first)} is treated, but it is not --eligible"
                    + (all.Length > 1 ? $"; there are {all.Length.Grouped()} such units" : "")
                    + ". Correct the row, or widen the expression."
            );
        }

        return Array.ConvertAll(coded, own => double.IsNaN(own) ? 0 : own);
    }

    private static bool[]? Gather(bool[]? byRow, int[] rows) =>
        byRow is null || Array.TrueForAll(rows, row => byRow[row]) ? null : Array.ConvertAll(rows, row => byRow[row]);

    private static bool[]? Holding(
        string option,
        string? condition,
        Table table,
        int[] rows,
        Func<Name, Variable> scope
    )
    {
        if (condition is null)
            return null;
        var test = Formula.Parse(condition).CompileCondition(scope, table);
        bool[] holds = new bool[table.RowCount];
        foreach (int row in rows)
        {
            holds[row] = test(row) switch
            {
                0 => false,
                1 => true,
                var other => throw new InputException(
                    $"{option} {condition.Quoted()} is {(double.IsNaN(other) ? "missing" : other.Exact())} in {Table.RowName(row)}, "
                        + "and must be true or false for every unit. Complete the column, or leave such rows out with --where."
                ),
            };
        }

        return rows.Length == 0 || holds.Contains(true)
            ? holds
            : throw new InputException($"{option} {condition.Quoted()} is true for no unit. Check the expression.");
    }
}
