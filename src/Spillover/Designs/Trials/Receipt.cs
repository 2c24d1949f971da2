namespace Spillover.Designs.Trials;

/// <summary>The treatment that was taken, which is the response that the compliers' effects are divided by.</summary>
internal static class Receipt
{
    public static NamedResponse Name(bool dividesTotal) =>
        new("receipt")
        {
            Divides = dividesTotal ? [Estimand.ComplierDirect, Estimand.ComplierTotal] : [Estimand.ComplierDirect],
        };

    /// <summary>A regression takes a dose too.</summary>
    public static IOutcome ForRegression(Column column, ClusteredData data, AnalysisOptions options) =>
        new RecordedOutcome(
            Name(dividesTotal: false),
            column,
            ResponseCoding.AnyTreatment(
                column,
                data.SourceRows,
                IsPlain(column, data.SourceRows) || ResponseCoding.IsDose(column, data.SourceRows)
                    ? null
                    : options.Treated,
                null
            ),
            options
        );

    /// <summary>The assignment's treated level names receipt's too, unless that is plainly 0 and 1.</summary>
    public static IOutcome Of(Column column, Column arm, ClusteredData data, AnalysisOptions options)
    {
        int[] rows = data.SourceRows;

        int[] arms = ClusterLevel.Of(arm, data, "arm");
        bool hasDirect = data
            .Treatment.Select((own, unit) => (Arm: arms[data.ClusterOf[unit]], own))
            .Where((_, unit) => data.IsEligible(unit))
            .Distinct()
            .CountBy(cell => cell.Arm)
            .Any(cells => cells.Value > 1);
        return new RecordedOutcome(
            Name(dividesTotal: !hasDirect),
            column,
            ResponseCoding.Treatment(column, rows, IsPlain(column, rows) ? null : options.Treated),
            options
        );
    }

    private static bool IsPlain(Column column, int[] rows) =>
        YesNo.NumbersOf(column) is { } numbers && rows.All(row => numbers[row] is 0 or 1 or double.NaN);
}
