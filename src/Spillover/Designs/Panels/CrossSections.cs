namespace Spillover.Designs.Panels;

/// <summary>
/// Other people in each round. Their outcomes are adjusted for their own covariates and averaged, and the
/// clusters become the panel's units.
/// </summary>
internal sealed class CrossSections(ClusteredData cells, double[] given, PersonalAdjustment adjustment)
{
    private const string UnitColumn = "(cluster)";

    /// <summary>
    /// One row of each cluster and period stands for all of them; with groups, one of each group there.
    /// </summary>
    public static LongTable Collapse(LongTable people)
    {
        var (selection, periods, _) = people;
        var (_, roles, options, needs) = selection;
        Column[] unitKeys =
        [
            .. roles.Cluster,
            .. roles.By is { } by ? [Filled(by, selection.Rows)] : Array.Empty<Column>(),
        ];
        var period = new Column("period", ColumnKind.Number, Array.ConvertAll(periods.ByRow, place => (double)place));
        var (rows, ids, starts) = ClusterKeys.Group([.. unitKeys, period], selection.Rows);
        var cells = new ClusteredData(selection.Table, rows, ids, starts);
        RequireAlike(cells, roles, options);

        // A blank among a cluster's own value does not make it a person's.
        Column[] completed = Array.ConvertAll(roles.Covariates, column => Completed(cells, column));
        Column[] personal = [.. roles.Covariates.Where((_, place) => Varying(cells, completed[place]) is not null)];
        double[] weights = roles.Weights is { } column
            ? PanelWeights.Checked(column, rows, allowsBlank: false)
            : [.. rows.Select(_ => 1.0)];
        var personalRoles = new ColumnRoles(selection.Table, Keeping(options, personal), needs);
        CodedCovariate[] coded = new CovariateCoding(cells, personalRoles).Coded(LargeCategory.Encoded);
        Table table = completed
            .Where(column => Varying(cells, column) is null)
            .Append(UnitIds(unitKeys, selection))
            .Aggregate(selection.Table, (wider, column) => wider.Including(column));
        AnalysisOptions ofClusters = Keeping(options, [.. roles.Covariates.Except(personal)]) with
        {
            Id = unitKeys is [var only] ? only.Name : UnitColumn,
            Cluster = options.HasNetwork ? [] : options.Cluster,
        };
        Selection collapsed = selection.With(table, ofClusters) with
        {
            Rows = [.. cells.Clusters.Select(cell => rows[cell.Start]).Order()],
            Messages = Messages.Join([
                selection.Messages,
                .. coded.Select(covariate => covariate.Messages),
                Messages.Noticing(Explain(cells, personal)),
            ]),
        };
        return people with
        {
            Selection = collapsed,
            People = new CrossSections(
                cells,
                weights,
                new(cells, [.. coded.SelectMany(covariate => covariate.Features)])
            ),
        };
    }

    /// <summary>From each person's outcome, by the row that stands for them: their mean, and the weight of those who have one.</summary>
    public (double[] Means, double[] Counts) Average(double[] byRow, Rollout rollout)
    {
        double[] outcomes = FeatureMatrix.Gather(byRow, cells.SourceRows);
        double[] weights = [.. given.Select((weight, place) => double.IsNaN(outcomes[place]) ? 0 : weight)];
        double[] adjusted = adjustment.Means(outcomes, weights, rollout);
        double[] means = new double[byRow.Length];
        double[] counts = new double[byRow.Length];
        foreach (Cluster cell in cells.Clusters)
        {
            counts[cells.SourceRows[cell.Start]] = Kernels.Sum(weights.AsSpan(cell.Start, cell.Size));
            means[cells.SourceRows[cell.Start]] = adjusted[cell.Index];
        }
        return (means, counts);
    }

    /// <summary>People with no group count among all, as a group of their own.</summary>
    private static Column Filled(Column column, int[] rows) =>
        Array.Exists(rows, column.IsMissing)
            ? Column.OfText(column.Name, Enumerable.Range(0, column.Length).Select(row => $"={column.Text(row)}"))
            : column;

    /// <summary>With each blank filled from another row of its cluster and period.</summary>
    private static Column Completed(ClusteredData cells, Column column)
    {
        int[] sources = Kernels.Sequence(column.Length);
        foreach (Cluster cell in cells.Clusters)
        {
            int[] rows = cells.SourceRows[cell.Start..(cell.Start + cell.Size)];
            int known = ColumnHistory.FirstKnown(column, rows);
            foreach (int row in rows.Where(row => known >= 0 && column.IsMissing(row)))
                sources[row] = known;
        }
        return column.At(sources);
    }

    private static Column UnitIds(Column[] keys, Selection selection)
    {
        var (rows, _, starts) = ClusterKeys.Group(keys, selection.Rows);
        double[] ids = new double[selection.Table.RowCount];
        for (int unit = 0; unit + 1 < starts.Length; unit++)
        {
            foreach (int row in rows.AsSpan(starts[unit]..starts[unit + 1]))
                ids[row] = unit + 1;
        }

        return new Column(UnitColumn, ColumnKind.Number, ids);
    }

    private static AnalysisOptions Keeping(AnalysisOptions options, Column[] covariates)
    {
        string[] Kept(IEnumerable<string> names) =>
            [.. names.Where(name => Table.Has(covariates.Select(column => column.Name), name))];
        return options with
        {
            PropensityCovariates = Kept(options.PropensityCovariates ?? []),
            OutcomeCovariates = Kept(options.OutcomeCovariates ?? []),
            Categorical = Kept(options.Categorical),
        };
    }

    /// <summary>Two rows of one cluster and period that differ in this column, if any do.</summary>
    private static (int First, int Second)? Varying(ClusteredData cells, Column column)
    {
        foreach (var (place, row) in cells.SourceRows.Index())
        {
            int first = cells.SourceRows[cells.Clusters[cells.ClusterOf[place]].Start];
            if (!column.IsSame(first, row))
                return (first, row);
        }

        return null;
    }

    private static void RequireAlike(ClusteredData cells, ColumnRoles roles, AnalysisOptions options)
    {
        if (Varying(cells, roles.Treatment) is var (first, second))
        {
            throw new InputException(
                $"{roles.Treatment.Name.Quoted()} varies within a cluster's period, in {Table.RowName(first)} and {Table.RowName(second)}. "
                    + "With other people in each period, nobody knows which of the earlier ones would have been treated, so whole clusters must be. "
                    + "Name the people with --id if they are followed, or give the cluster's own treatment."
            );
        }

        foreach (Column column in options.PlaceColumns.Select(name => cells.Table[name]))
        {
            if (Varying(cells, column) is var (one, other))
            {
                throw new InputException(
                    $"{column.Name.Quoted()} varies within a cluster's period, in {Table.RowName(one)} and {Table.RowName(other)}. "
                        + "With no --id, places and distances are the clusters'. Give every row its cluster's."
                );
            }
        }
    }

    private static Notice Explain(ClusteredData cells, Column[] personal) =>
        new(
            "cross-sections",
            $"With no --id, each period is taken to have other people. The {cells.UnitCount.Counted("row")} are averaged by cluster and period"
                + (
                    personal is []
                        ? ""
                        : $", after a linear adjustment for {personal.Select(column => column.Name).Listed()}"
                )
                + ", and the clusters are the panel's units."
        );
}
