namespace Spillover.Designs.Panels;

/// <summary>The rows of a panel, one for each unit and period.</summary>
/// <param name="Selection">With the options as they apply to those units.</param>
/// <param name="Periods">Each row's period.</param>
/// <param name="OutcomeRows">The file's rows whose outcomes count.</param>
internal sealed record LongTable(Selection Selection, PanelPeriods Periods, int[] OutcomeRows)
{
    /// <summary>The people that each row stands for; null where a row is one unit.</summary>
    public CrossSections? People { get; init; }

    /// <summary>A row that <c>--missing drop</c> left out still dates its unit's treatment, and has no outcome.</summary>
    public static LongTable Of(Selection selection)
    {
        Column period = selection.Table[selection.Options.Period ?? ""];
        Column[] keys = selection.Options.Id is { } id ? [selection.Table[id], period] : [period];
        foreach (Column key in keys)
        {
            if (Array.FindIndex(selection.Rows, key.IsMissing) is >= 0 and var gap)
            {
                throw new InputException(
                    $"The id or the period is missing in {Table.RowName(selection.Rows[gap])}. Complete it, or leave such rows out with --where."
                );
            }
        }
        int[] dating = [.. selection.IncompleteRows.Where(row => !Array.Exists(keys, key => key.IsMissing(row)))];
        int[] rows = dating is [] ? selection.Rows : [.. selection.Rows.Concat(dating).Order()];
        return new LongTable(selection with { Rows = rows }, new PanelPeriods(period, rows), selection.Rows);
    }

    /// <summary>Those who write --cluster county,state mean two-way clustering, which for nested levels is that of the larger.</summary>
    public LongTable WithoutUnitInKey()
    {
        AnalysisOptions options = Selection.Options;
        string[] others = [.. options.Cluster.Where(name => !Table.SameName(name, options.Id ?? ""))];
        if (others is [] || others.Length == options.Cluster.Count)
            return this;
        var notice = new Notice(
            "cluster-names-unit",
            $"--cluster also names the id {options.Id?.Quoted()}, which would make each unit a cluster of its own. "
                + $"Units lie within {others.Listed()}, so the clusters are those, as two-way clustering would have it."
        );
        Selection within = Selection.With(Selection.Table, options with { Cluster = others });
        return this with
        {
            Selection = within with { Messages = Messages.Join(within.Messages, Messages.Noticing(notice)) },
        };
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
