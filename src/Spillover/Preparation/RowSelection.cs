namespace Spillover.Preparation;

/// <summary>The table with its derived columns, the rows to analyse, and the account of the others.</summary>
internal sealed record Selection(Table Table, ColumnRoles Roles, AnalysisOptions Options, UnitNeeds Needs)
{
    public required int[] Rows { get; init; }
    public IReadOnlyList<RowCount> Dropped { get; init; } = [];
    public required Messages Messages { get; init; }
    public required UnitRoles Units { get; init; }

    /// <summary>The outcomes for which these are the rows.</summary>
    public Column[] Outcomes { get; init; } = [];

    /// <summary>The rows that were dropped because their treatment is missing.</summary>
    public required int[] RowsWithoutTreatment { get; init; }

    /// <summary>How many were dropped for their cluster alone, and so may be someone's neighbours.</summary>
    public int WithoutCluster { get; init; }

    /// <summary>The rows that <c>--missing drop</c> left out, whose treatment is known all the same.</summary>
    public int[] IncompleteRows { get; init; } = [];

    /// <summary>The same rows, with their columns found again.</summary>
    public Selection With(Table table, AnalysisOptions options) =>
        this with
        {
            Table = table,
            Options = options,
            Roles = new ColumnRoles(table, options, Needs),
        };
}

/// <summary>
/// Chooses the rows to analyse, and accounts for each of the others under the first reason that applies to it.
/// </summary>
internal sealed class RowSelection(Table table, int[] rows, IEnumerable<RowCount> dropped)
{
    private readonly List<RowCount> _dropped = [.. dropped];
    private int[] _rows = rows;

    /// <summary>The rows that meet the conditions and have a cluster and a treatment, whatever else they lack.</summary>
    public static Selection Of(Table given, AnalysisOptions options, UnitNeeds needs)
    {
        var definitions = new Definitions(options.Define, options.Cluster);
        var (table, defined) = definitions.Apply(given);
        // The definitions are made again, since N and the functions of many rows count units.
        if (options.Counts is { } counts)
            (table, defined) = definitions.Apply(given.At(CountedRows.Expanded(table[counts])));
        (Column Known, Notice Notice)? coded = options.Cluster is [var only] ? ClusterCodes.Find(table[only]) : null;
        table = coded is null ? table : table.Including(coded.Value.Known);
        table = options.CompoundKeys.Aggregate(table, CompoundKey.AddTo);
        var selection = new RowSelection(table, Kernels.Sequence(table.RowCount), []);
        selection.KeepWhere(options.Where, definitions.Scope(table));
        var roles = new ColumnRoles(table, options, needs);
        int[] withoutCluster =
        [
            .. roles.Cluster.SelectMany(column => selection.DropMissing(column, "missing cluster")),
        ];
        var units = UnitRoles.Of(table, selection._rows, definitions.Scope(table), options);
        // A blank date of first treatment means never.
        int[] withoutTreatment = options.FirstTreated is null
            ? selection.DropMissing(roles.Treatment, "missing treatment", units.IsEligible)
            : [];
        if (units.Measured is { } measured)
            table = roles.Measurements.Aggregate(table, (wider, column) => wider.Including(column.Only(measured)));
        table = LabelColumns.Keep(table, options, roles);
        roles = new ColumnRoles(table, options, needs);
        Notice? shadowed = options.Where is null ? null : Definitions.Shadowing(Formula.Parse(options.Where), table);
        return new Selection(table, roles, options, needs)
        {
            Rows = selection.Remaining(),
            Dropped = selection._dropped,
            Messages = Messages.Join(
                Messages.Noticing(given.Notices),
                defined,
                Messages.Noticing(defined.Notices.Contains(shadowed) ? null : shadowed, coded?.Notice),
                Messages.Warning(SelectiveLoss.OfClusters(roles.Treatment, selection._rows, withoutCluster))
            ),
            Units = units,

            RowsWithoutTreatment = withoutTreatment,
            WithoutCluster = withoutCluster.Count(row => !roles.Treatment.IsMissing(row)),
        };
    }

    /// <summary>Whether <c>--missing drop</c> leaves this outcome other rows than one that has no gaps.</summary>
    public static bool HasOwnRows(Selection all, Column outcome) =>
        all.Options.Missing == MissingValues.Drop
        && all.Roles.Durations.Select(time => time.Column)
            .Append(outcome)
            .Any(column => Array.Exists(all.Rows, row => column.IsMissing(row) && all.Units.IsMeasured(row)));

    /// <summary>Those of them that serve for these outcomes.</summary>
    public static Selection For(Selection all, Column[] outcomes)
    {
        var (table, roles, options, _) = all;
        if (options.Missing == MissingValues.Keep)
            return all with { Outcomes = outcomes };
        var selection = new RowSelection(table, all.Rows, all.Dropped);
        int[] incomplete =
        [
            .. outcomes.SelectMany(outcome =>
                selection.DropMissing(outcome, RowCount.MissingOutcomeReason, all.Units.IsMeasured)
            ),
            .. roles
                .Needed.Except(outcomes is [] ? roles.Durations.Select(time => time.Column) : [])
                .SelectMany(column =>
                    selection.DropMissing(column, RowCount.MissingValueReason, Needing(column, roles, all.Units))
                ),
        ];
        return all with
        {
            Outcomes = outcomes,
            Rows = selection.Remaining(),
            Dropped = selection._dropped,
            IncompleteRows = incomplete,
        };
    }

    private int[] Remaining() =>
        _rows.Length > 0 ? _rows
        : table.RowCount == 0
            ? throw new InputException("The table has no rows. Check that the file holds data under its header.")
        : throw new InputException(
            $"No rows are left to analyse ({string.Join("; ", _dropped)}). Check those columns and options."
        );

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
        var test = formula.CompileCondition(scope, table);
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
