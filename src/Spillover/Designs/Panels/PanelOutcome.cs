namespace Spillover.Designs.Panels;

/// <summary>One outcome of a panel's units, in each period.</summary>
internal sealed class PanelOutcome : IOutcome
{
    private readonly int[] _exposures;

    public PanelOutcome(PanelUnits units, AskedOutcome asked)
    {
        var (selection, periods, rows) = units.Rollout.Rows;
        int[][] byUnit = units.Rollout.RowsByUnit;
        _exposures = units.Rollout.Exposures;
        Column = asked.Column;
        Coded = ResponseCoding.Outcome(Column, rows, asked.Options.Event);
        double[] byRow = LongTable.ByRow(Coded.Values, rows, selection.Table);
        double[]? counts = null;
        if (units.Rollout.Rows.People is { } people)
            (byRow, counts) = people.Average(byRow, units.Rollout);
        Weights = new PanelWeights(units, counts);
        ByPeriod = [.. periods.Names.Select(_ => new double[byUnit.Length])];
        ByUnit = new double[byUnit.Length];
        for (int unit = 0; unit < byUnit.Length; unit++)
        {
            double sum = 0;
            int known = 0;
            for (int period = 0; period < periods.Count; period++)
            {
                double value = ByPeriod[period][unit] = byUnit[unit][period] is >= 0 and var row
                    ? byRow[row]
                    : double.NaN;
                (sum, known) = double.IsFinite(value) ? (sum + value, known + 1) : (sum, known);
            }
            ByUnit[unit] = sum / known;
        }
    }

    public Column Column { get; }
    public ResponseCoding.Coded Coded { get; }
    public double[] ByUnit { get; }

    /// <summary>By period and unit; NaN where it is missing.</summary>
    public double[][] ByPeriod { get; }

    public PanelWeights Weights { get; }

    /// <summary>A comparison passes over a unit that lacks one of its periods.</summary>
    public RowCount? Gaps => null;

    /// <summary>The last period before an exposed unit's exposure in which it has an outcome, or −1.</summary>
    public int BaseOf(int unit)
    {
        int period = _exposures[unit] - 1;
        while (period >= 0 && double.IsNaN(ByPeriod[period][unit]))
            period--;
        return period;
    }

    public IResponseDescription Describe(RunSettings settings, DataSummary data) =>
        new OutcomeDescription(settings, data);
}
