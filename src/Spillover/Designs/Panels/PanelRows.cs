namespace Spillover.Designs.Panels;

/// <summary>
/// A long table's rows by unit and period, and when each unit's treatment starts. What cannot be a panel is
/// refused, with its rows.
/// </summary>
internal sealed class PanelRows
{
    private readonly Column _id;
    private readonly Notice? _joined;
    private readonly int[] _lastUntreated;

    public PanelRows(LongTable table)
    {
        var (selection, periods, _) = Table = table;
        AnalysisOptions options = selection.Options;
        _id = selection.Table[options.Id ?? ""];
        (ByUnit, _joined) = PanelIds.Group(_id, selection.Rows, periods, selection.Roles.Cluster);
        if (ByUnit.Length == selection.Rows.Length || periods.Count < 2)
            throw new InputException($"No unit of {_id.Name.Quoted()} has rows for two periods. {Phrases.Reshaping}");

        Column column = selection.Roles.Treatment;
        if (options.FirstTreated is not null)
        {
            TreatedLevel = "that period or an earlier one";
            Starts = Dated(column, selection.Rows);
            _lastUntreated = Array.ConvertAll(Starts, start => Math.Min(start, periods.Count) - 1);
            return;
        }

        var treatment = ResponseCoding.Treatment(column, selection.Rows, options.Treated);
        double[] treated = LongTable.ByRow(treatment.Values, selection.Rows, selection.Table);
        TreatedLevel = treatment.One ?? "1";
        Starts = Array.ConvertAll(ByUnit, own => StartOf(own, treated));
        _lastUntreated =
        [
            .. ByUnit.Select(
                (own, unit) => own.AsSpan(0, Math.Min(Starts[unit], periods.Count)).LastIndexOfAnyExcept(-1)
            ),
        ];
        DateByCluster(selection.Roles.Cluster);
    }

    public LongTable Table { get; }

    /// <summary>Each unit's row in each period, or −1.</summary>
    public int[][] ByUnit { get; }

    /// <summary>Each unit's first treated period, or <see cref="PanelPeriods.Never"/>.</summary>
    public int[] Starts { get; }

    public string TreatedLevel { get; }

    /// <summary>By unit.</summary>
    private int[] First => field ??= Array.ConvertAll(ByUnit, own => PanelIds.First(own));

    /// <summary>Each unit's first row, with the first known value of each column that the unit needs.</summary>
    public Selection FirstRows()
    {
        Selection selection = Table.Selection;
        ColumnRoles roles = selection.Roles;
        Column Filled(Column column)
        {
            int[] sources = Kernels.Sequence(column.Length);
            foreach (var (unit, row) in First.Index())
                sources[row] = ColumnHistory.FirstKnown(column, ByUnit[unit]);
            return column.At(sources);
        }

        Table filled = roles
            .Covariates.Concat([.. roles.Places, roles.Weights, roles.By, roles.Strata, roles.Psu])
            .OfType<Column>()
            .Where(column => Array.Exists(First, column.IsMissing))
            .Aggregate(selection.Table, (wider, column) => wider.Including(Filled(column)));
        if (roles.Weights is { } weights && Array.Exists(First, filled[weights.Name].IsMissing))
            filled = filled.Including(WeightlessIfUnseen(filled[weights.Name]));
        return selection.With(filled, selection.Options) with
        {
            Rows = [.. First.Order()],

            RowsWithoutTreatment = [],
            IncompleteRows = [],
            Messages = Messages.Join(selection.Messages, Messages.Noticing(_joined)),
        };
    }

    /// <summary>For putting the units in order, by their first rows.</summary>
    public Column EverTreated()
    {
        double[] byRow = new double[Table.Selection.Table.RowCount];
        foreach (var (unit, row) in First.Index())
            byRow[row] = Starts[unit] == PanelPeriods.Never ? 0 : 1;
        return new Column("ever treated", ColumnKind.Number, byRow);
    }

    /// <summary>The units whose first rows these are.</summary>
    public int[] UnitsAt(int[] rows)
    {
        var unitAt = First.Index().ToDictionary(unit => unit.Item, unit => unit.Index);
        return Array.ConvertAll(rows, row => unitAt[row]);
    }

    /// <summary>The last period in which the unit is known to be untreated, or −1.</summary>
    public int LastUntreated(int unit) => _lastUntreated[unit];

    /// <summary>A unit with no two outcomes to compare needs no weight.</summary>
    private Column WeightlessIfUnseen(Column weights)
    {
        double[] values = ClusteredData.NumbersOf(weights, Kernels.Sequence(weights.Length));
        foreach (var (unit, first) in First.Index().Where(own => weights.IsMissing(own.Item)))
        {
            if (
                Array.TrueForAll(Table.Selection.Outcomes, outcome =>
                    ByUnit[unit].Count(row => row >= 0 && !outcome.IsMissing(row)) < 2
                )
            )
            {
                values[first] = 0;
            }
        }
        return Column.OfNumbers(weights.Name, values);
    }

    private int StartOf(int[] rows, double[] treated)
    {
        int start = PanelPeriods.Never;
        for (int period = 0; period < rows.Length; period++)
        {
            if (rows[period] >= 0 && treated[rows[period]] == 1)
            {
                start = Math.Min(start, period);
            }
            else if (rows[period] >= 0 && start < period)
            {
                throw PanelIds.Fault(
                    _id,
                    "is treated and later untreated",
                    rows[start],
                    rows[period],
                    "Treatment must stay on: recode it as ever treated so far, or leave such units out with --where"
                );
            }
        }

        return start;
    }

    /// <summary>A unit's blank rows take the date of its others.</summary>
    private int[] Dated(Column dates, int[] rows)
    {
        var (codes, examples) = dates.Distinct(rows, asText: true);
        int[] byValue = [.. examples.Select(row => Table.Periods.StartAt(dates, row))];
        int[] byRow = new int[dates.Length];
        for (int place = 0; place < rows.Length; place++)
            byRow[rows[place]] = codes[place] < 0 ? PanelPeriods.Never : byValue[codes[place]];

        int[] starts = Array.ConvertAll(ByUnit, own =>
        {
            int[] known = Array.FindAll(own, row => row >= 0 && !dates.IsMissing(row));
            return known is not [var first, ..] ? PanelPeriods.Never
                : Array.FindIndex(known, row => byRow[row] != byRow[first]) is >= 0 and var other
                    ? throw PanelIds.Fault(
                        _id,
                        $"has two values of {dates.Name.Quoted()}",
                        first,
                        known[other],
                        "Give each unit one period of first treatment; a column of yes and no goes in --treatment"
                    )
                : byRow[first];
        });
        return starts.AsSpan().ContainsAnyExcept(PanelPeriods.Never)
            ? starts
            : throw new InputException(
                $"By {dates.Name.Quoted()}, no unit is treated by the last period, {Table.Periods.Names[^1].Quoted()}. Write it as the periods are written."
            );
    }

    /// <summary>
    /// Where all of a cluster's rows in a period always agree, a unit that was absent when its cluster started has
    /// that start too.
    /// </summary>
    private void DateByCluster(Column[] keys)
    {
        if (keys is [] || !Array.Exists(ByUnit, own => own.Contains(-1)))
            return;
        var (rows, _, starts) = ClusterKeys.Group(keys, First);
        int[] members = UnitsAt(rows);
        var clusters = (
            from bounds in starts.Zip(starts.Skip(1))
            let units = members[bounds.First..bounds.Second]
            select (Units: units, Start: units.Min(unit => Starts[unit]), LastUntreated: units.Max(LastUntreated))
        ).ToArray();
        if (Array.Exists(clusters, cluster => cluster.LastUntreated >= cluster.Start))
            return;
        foreach (var (units, start, lastUntreated) in clusters)
        {
            foreach (int unit in units)
                (Starts[unit], _lastUntreated[unit]) = (start, lastUntreated);
        }
    }
}
