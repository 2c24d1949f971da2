namespace Spillover.Designs.Panels;

/// <summary>
/// Each unit's weight in a comparison: that of its base period, or with other people in each round their count in
/// the period that is compared.
/// </summary>
internal sealed class PanelWeights
{
    private readonly double[][] _byPeriod;
    private readonly bool _areCounts;

    public PanelWeights(PanelUnits units, double[]? counts)
    {
        LongTable table = units.Rollout.Rows;
        int[][] byUnit = units.Rollout.RowsByUnit;
        ClusteredData data = units.Data;
        bool countsClusters = units.Options.Average == Averaging.Clusters;
        double[] Shared(Func<int, double> weight) =>
            Arrays.Of(data.UnitCount, unit =>
                weight(unit) / (countsClusters && units.HasClusters ? data.Clusters[data.ClusterOf[unit]].Size : 1)
            );
        int[] periods = Kernels.Sequence(table.Periods.Count);
        _areCounts = counts is not null;
        if (counts is not null)
        {
            double Count(int row) =>
                row < 0 ? 0
                : countsClusters ? Math.Sign(counts[row])
                : counts[row];
            _byPeriod = Array.ConvertAll(periods, period => Shared(unit => Count(byUnit[unit][period])));
        }
        else if (table.Selection.Roles.Weights is { } column)
        {
            var history = new ColumnHistory(column, byUnit);
            double[] given = LongTable.ByRow(
                Checked(column, table.Selection.Rows, allowsBlank: true),
                table.Selection.Rows,
                table.Selection.Table
            );
            double largest = given.Where(double.IsFinite).Max();
            int RowAt(int unit, int period) =>
                history.RowAt(unit, period) is >= 0 and var row ? row : ColumnHistory.FirstKnown(column, byUnit[unit]);
            _byPeriod = Array.ConvertAll(history.Changes ? periods : [0], period =>
                Shared(unit => RowAt(unit, period) is >= 0 and var row ? given[row] / largest : 0)
            );
            Changing = history.Changes
                ? new Notice(
                    "weights-change",
                    $"The weights in {column.Name.Quoted()} change over time. Each comparison uses those of its base period, the last before exposure."
                )
                : null;
        }
        else
        {
            _byPeriod = [Shared(_ => 1)];
        }

        AreEqual = _byPeriod is [var only] && !only.AsSpan().ContainsAnyExcept(only[0]);
    }

    public bool AreEqual { get; }

    public Notice? Changing { get; }

    /// <summary>By unit.</summary>
    public double[] Of(int basePeriod, int period) =>
        _byPeriod[Math.Clamp(_areCounts ? period : basePeriod, 0, _byPeriod.Length - 1)];

    public static double[] Checked(Column column, int[] rows, bool allowsBlank)
    {
        double[] weights = ClusteredData.NumbersOf(column, rows);
        int bad = Array.FindIndex(weights, weight =>
            weight is not (>= 0 and <= Limits.Magnitude) && !(allowsBlank && double.IsNaN(weight))
        );
        return bad < 0
            ? weights
            : throw new InputException(
                $"The weight {column.Name.Quoted()} is {column.Text(rows[bad]) ?? "missing"} in {Table.RowName(rows[bad])}. Give every row a weight of zero or more."
            );
    }
}
