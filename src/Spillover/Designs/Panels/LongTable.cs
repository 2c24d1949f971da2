namespace Spillover.Designs.Panels;

/// <summary>
/// The rows of a panel, one for each unit and period, with the options as they apply to those units.
/// </summary>
internal sealed record LongTable(
    Selection Selection,
    AnalysisOptions Options,
    PanelPeriods Periods,
    ResponseCoding.Coded Outcome,
    double[] Outcomes
)
{
    /// <summary>By row, the weight of the people that it stands for; null where a row is one unit.</summary>
    public double[]? Counts { get; init; }

    /// <summary>
    /// A row that <c>--missing drop</c> left out still dates its unit's treatment, and has no outcome.
    /// </summary>
    public static LongTable Of(Selection selection, AnalysisOptions options)
    {
        Column period = selection.Table[options.Period ?? ""];
        Column[] keys = options.Id is { } id ? [selection.Table[id], period] : [period];
        foreach (Column key in keys)
        {
            if (Array.FindIndex(selection.Rows, key.IsMissing) is >= 0 and var gap)
            {
                throw new InputException(
                    $"The id or the period is missing in {Table.RowName(selection.Rows[gap])}. Complete it, or leave such rows out with --where."
                );
            }
        }

        var outcome = ResponseCoding.Outcome(selection.Roles.Outcome, selection.Rows, options.Event);
        double[] outcomes = ByRow(outcome.Values, selection.Rows, selection.Table);
        if (
            selection.IncompleteRows.Where(row => !Array.Exists(keys, key => key.IsMissing(row))).ToArray()
            is [_, ..] dating
        )
        {
            selection = selection with { Rows = [.. selection.Rows.Concat(dating).Order()] };
        }
        return new LongTable(selection, options, new PanelPeriods(period, selection.Rows), outcome, outcomes);
    }

    /// <summary>NaN in the other rows.</summary>
    public static double[] ByRow(double[] values, int[] rows, Table table)
    {
        if (rows.Length == table.RowCount)
            return values;
        double[] byRow = new double[table.RowCount];
        Array.Fill(byRow, double.NaN);
        for (int place = 0; place < rows.Length; place++)
            byRow[rows[place]] = values[place];
        return byRow;
    }
}
