using Spillover.Data;
using Spillover.Expressions;
using Spillover.Learning.Numerics;
using Spillover.Results;

namespace Spillover.Preparation;

/// <summary>
/// Chooses the rows to analyse, and accounts for each of the others under the first reason that applies to it.
/// </summary>
internal sealed class RowSelection(Table table)
{
    public int[] Rows { get; private set; } = Kernels.Sequence(table.RowCount);

    public List<RowCount> Dropped { get; } = [];

    public static RowSelection For(Table table, ColumnRoles roles, AnalysisOptions options, Func<Name, Variable> scope)
    {
        var selection = new RowSelection(table);
        selection.KeepWhere(options.Where, scope);
        foreach (var column in roles.Cluster)
            selection.DropMissing(column, "cluster");
        selection.DropMissing(roles.Treatment, "treatment");
        if (options.Missing == MissingValues.Drop)
        {
            selection.DropMissing(roles.Outcome, "outcome");
            foreach (
                var column in roles
                    .Covariates.Concat(roles.Policy)
                    .Concat(roles.Places)
                    .Append(roles.Propensity)
                    .Append(roles.Fold)
                    .Append(roles.Time)
                    .Append(roles.Received)
                    .OfType<Column>()
            )
            {
                selection.DropMissing(column, "value");
            }
        }
        if (selection.Rows.Length > 0)
            return selection;
        throw new InputException(
            table.RowCount == 0
                ? "The table has no rows. Check that the file holds data under its header."
                : "No rows are left to analyse "
                    + $"({string.Join("; ", selection.Dropped)}). Check those columns and options."
        );
    }

    public void KeepWhere(string? condition, Func<Name, Variable> scope)
    {
        if (condition is null)
            return;
        var formula = Formula.Parse(condition);
        var test = formula.CompileCondition(scope);
        double[] values = new double[table.RowCount];
        foreach (int row in Rows)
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

    public void DropMissing(Column column, string role) => Drop(column.Name, $"missing {role}", column.IsMissing);

    private void Drop(string column, string reason, Predicate<int> drops)
    {
        if (!Array.Exists(Rows, drops))
            return;
        int[] kept = Array.FindAll(Rows, row => !drops(row));
        Dropped.Add(new RowCount(column, reason, Rows.Length - kept.Length));
        Rows = kept;
    }
}
