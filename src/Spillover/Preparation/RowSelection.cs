namespace Spillover.Preparation;

/// <summary>The table with its derived columns, the rows to analyse, and the account of the others.</summary>
internal sealed record Selection(
    Table Table,
    ColumnRoles Roles,
    int[] Rows,
    IReadOnlyList<RowCount> Dropped,
    Messages Messages
)
{
    public required UnitRoles Units { get; init; }

    /// <summary>The rows that were dropped because their treatment is missing.</summary>
    public required int[] RowsWithoutTreatment { get; init; }

    /// <summary>The rows that <c>--missing drop</c> left out, whose treatment is known all the same.</summary>
    public int[] IncompleteRows { get; init; } = [];
}

/// <summary>
/// Chooses the rows to analyse, and accounts for each of the others under the first reason that applies to it.
/// </summary>
internal sealed class RowSelection(Table table)
{
    private readonly List<RowCount> _dropped = [];
    private int[] _rows = Kernels.Sequence(table.RowCount);

    public static Selection Of(Table given, AnalysisOptions options)
    {
        var definitions = new Definitions(options.Define, options.Cluster);
        var (table, defined) = definitions.Apply(given);
        table = options.CompoundKeys.Aggregate(table, CompoundKey.AddTo);
        var roles = new ColumnRoles(table, options);
        var selection = new RowSelection(table);
        selection.KeepWhere(options.Where, definitions.Scope(table));
        foreach (var column in roles.Cluster)
            selection.DropMissing(column, "missing cluster");
        var units = UnitRoles.Of(table, selection._rows, definitions.Scope(table), options);
        // A blank date of first treatment means never.
        int[] withoutTreatment = options.FirstTreated is null
            ? selection.DropMissing(roles.Treatment, "missing treatment", units.IsEligible)
            : [];
        List<int> incomplete = [];
        if (options.Missing == MissingValues.Drop)
        {
            incomplete.AddRange(selection.DropMissing(roles.Outcome, RowCount.MissingOutcomeReason, units.IsMeasured));
            foreach (var column in roles.Needed)
            {
                incomplete.AddRange(
                    selection.DropMissing(column, RowCount.MissingValueReason, Needing(column, roles, units))
                );
            }
        }

        if (units.Measured is { } measured)
        {
            table = roles.Measurements.Aggregate(table, (whole, column) => whole.Including(column.Only(measured)));
            roles = new ColumnRoles(table, options);
        }

        if (selection._rows.Length == 0)
        {
            throw new InputException(
                table.RowCount == 0
                    ? "The table has no rows. Check that the file holds data under its header."
                    : "No rows are left to analyse "
                        + $"({string.Join("; ", selection._dropped)}). Check those columns and options."
            );
        }

        Notice? shadowed = options.Where is null ? null : Definitions.Shadowing(Formula.Parse(options.Where), table);
        var messages = Messages.Join(
            Messages.Noticing(given.Notices),
            defined,
            Messages.Noticing(defined.Notices.Contains(shadowed) ? null : shadowed)
        );
        return new Selection(table, roles, selection._rows, selection._dropped, messages)
        {
            Units = units,
            RowsWithoutTreatment = withoutTreatment,
            IncompleteRows = [.. incomplete],
        };
    }

    /// <summary>The rows for which some model or average reads this column.</summary>
    private static Predicate<int> Needing(Column column, ColumnRoles roles, UnitRoles units)
    {
        bool ofResponse = roles.Measurements.Concat(roles.OutcomeCovariates).Contains(column);
        bool ofTreatment = roles.PropensityCovariates.Concat(roles.Policy).Append(roles.Propensity).Contains(column);
        return row =>
            !(ofResponse || ofTreatment)
            || (ofResponse && units.IsMeasured(row))
            || (ofTreatment && units.IsEligible(row));
    }

    private void KeepWhere(string? condition, Func<Name, Variable> scope)
    {
        if (condition is null)
            return;
        var formula = Formula.Parse(condition);
        var test = formula.CompileCondition(scope);
        double[] values = new double[table.RowCount];
        foreach (int row in _rows)
        {
            if ((values[row] = test(row)) is not (0 or 1 or double.NaN))
            {
                throw new InputException(
                    $"--where {condition.Quoted()} is {values[row].Exact()} in "
                        + $"{Table.RowName(row)}, not true or false. "
                        + "Write a comparison, such as 'age >= 18'."
                );
            }
        }
        Drop(condition, "--where is false", row => values[row] == 0);
        Drop(condition, "--where meets a missing value", row => double.IsNaN(values[row]));
    }

    private int[] DropMissing(Column column, string reason, Predicate<int>? needs = null) =>
        Drop(column.Name, reason, row => column.IsMissing(row) && needs?.Invoke(row) != false);

    /// <summary>Returns the rows that it dropped.</summary>
    private int[] Drop(string column, string reason, Predicate<int> drops)
    {
        int[] dropped = Array.FindAll(_rows, drops);
        if (dropped.Length > 0)
        {
            _dropped.Add(new RowCount(column, reason, dropped.Length));
            _rows = Array.FindAll(_rows, row => !drops(row));
        }
        return dropped;
    }
}
