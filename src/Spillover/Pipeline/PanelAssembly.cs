namespace Spillover.Pipeline;

/// <summary>
/// Makes a study of a long table. Its sample has each unit once: with the first known value of each column, and
/// whether it is ever treated.
/// </summary>
internal static class PanelAssembly
{
    public static Study Of(Selection selection, AnalysisOptions asked)
    {
        LongTable table = WithoutUnitInKey(LongTable.Of(selection, asked));
        var rows = new PanelRows(asked.HasOtherPeople ? CrossSections.Collapse(table) : table);
        AnalysisOptions options = rows.Table.Options;
        Selection units = FirstRows(rows);
        var unitAt = Enumerable.Range(0, rows.ByUnit.Length).ToDictionary(rows.FirstRow);
        int[] UnitsAt(int[] own) => Array.ConvertAll(own, row => unitAt[row]);

        var settings = RunSettings.Of(asked);
        INeighbourRule rule = NoNeighbours.Applies(settings)
            ? new NoNeighbours(units.Roles.Cluster is [_, ..] named ? named : [units.Table[options.Id ?? ""]], settings)
            : StudyAssembly.NeighboursOf(units, options);
        Sample sample = ClusterBuilder.Build(
            units,
            rule,
            own => new ResponseCoding.Coded(ClusteredData.NumbersOf(units.Roles.Treatment, own), rows.TreatedLevel),
            own => [UnitMeans(rows, UnitsAt(own))],
            options
        );
        var rollout = new Rollout(sample, rows, UnitsAt(sample.Data.SourceRows));
        sample = sample with { Summary = OverAllPeriods(sample.Summary, table.Outcome) };
        ISampling sampling = StudyAssembly.SamplingOf(sample, options);
        var design = new PanelDesign(sample, sampling, rollout, options);
        return StudyBuilder.Build(
            asked,
            sample,
            sampling,
            design,
            new DifferenceEstimator(sample, sampling, design, options)
        );
    }

    /// <summary>
    /// Those who write --cluster county,state mean two-way clustering, which for nested levels is that of the larger.
    /// </summary>
    private static LongTable WithoutUnitInKey(LongTable table)
    {
        AnalysisOptions options = table.Options;
        string[] others = [.. options.Cluster.Where(name => !Table.SameName(name, options.Id ?? ""))];
        if (others is [] || others.Length == options.Cluster.Count)
            return table;
        options = options with { Cluster = others };
        var notice = new Notice(
            "cluster-names-unit",
            $"--cluster also names the id {options.Id?.Quoted()}, which would make each unit a cluster of its own. "
                + $"Units lie within {others.Listed()}, so the clusters are those, as two-way clustering would have it."
        );
        Selection selection = table.Selection;
        return table with
        {
            Options = options,
            Selection = selection with
            {
                Roles = new ColumnRoles(selection.Table, options),
                Messages = Messages.Join(selection.Messages, Messages.Noticing(notice)),
            },
        };
    }

    private static Selection FirstRows(PanelRows rows)
    {
        var (selection, options, _, _, _) = rows.Table;
        ColumnRoles roles = selection.Roles;
        int[] firstRows = [.. Enumerable.Range(0, rows.ByUnit.Length).Select(rows.FirstRow)];
        double[] everTreated = new double[selection.Table.RowCount];
        foreach (var (unit, row) in firstRows.Index())
            everTreated[row] = rows.Starts[unit] == PanelPeriods.Never ? 0 : 1;

        Column Filled(Column column)
        {
            int[] sources = Kernels.Sequence(column.Length);
            foreach (var (unit, row) in firstRows.Index())
                sources[row] = ColumnHistory.FirstKnown(column, rows.ByUnit[unit]);
            return column.At(sources);
        }

        Table table = roles
            .Covariates.Concat([.. roles.Places, roles.Weights, roles.By, roles.Strata, roles.Psu])
            .OfType<Column>()
            .Where(column => Array.Exists(firstRows, column.IsMissing))
            .Select(Filled)
            .Append(new Column(roles.Treatment.Name, ColumnKind.Number, everTreated))
            .Aggregate(selection.Table, (whole, column) => whole.Including(column));
        return selection with
        {
            Table = table,
            Roles = new ColumnRoles(table, options),
            Rows = [.. firstRows.Order()],
            RowsWithoutTreatment = [],
            Messages = Messages.Join(selection.Messages, Messages.Noticing(rows.Joined)),
        };
    }

    /// <summary>Each unit's mean outcome, which only describes the sample.</summary>
    private static RecordedOutcome UnitMeans(PanelRows rows, int[] units)
    {
        double Mean(int unit)
        {
            double sum = 0;
            int known = 0;
            foreach (int row in rows.ByUnit[unit])
            {
                if (row >= 0 && double.IsFinite(rows.Table.Outcomes[row]))
                    (sum, known) = (sum + rows.Table.Outcomes[row], known + 1);
            }

            return sum / known;
        }

        return new RecordedOutcome(
            NamedResponse.Outcome,
            rows.Table.Selection.Roles.Outcome,
            rows.Table.Outcome with
            {
                Values = Array.ConvertAll(units, Mean),
            },
            rows.Table.Options
        )
        {
            Gaps = null,
        };
    }

    private static DataSummary OverAllPeriods(DataSummary units, ResponseCoding.Coded outcome)
    {
        var (least, greatest) = (double.NaN, double.NaN);
        foreach (double value in outcome.Values)
            (least, greatest) = (double.MinNumber(least, value), double.MaxNumber(greatest, value));
        return units with
        {
            Events = outcome.One is null ? null : outcome.Values.Count(1),
            LeastOutcome = least,
            GreatestOutcome = greatest,
        };
    }
}
