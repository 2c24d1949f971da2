namespace Spillover.Designs.Trials;

/// <summary>The treatment that was taken, which is the response that the compliers' effects are divided by.</summary>
internal static class Receipt
{
    public static NamedResponse Name(bool dividesTotal) =>
        new("receipt")
        {
            Divides = dividesTotal ? [Estimand.ComplierDirect, Estimand.ComplierTotal] : [Estimand.ComplierDirect],
        };

    /// <summary>As an instrument's first stage reads it, which takes a dose too; null if it was not recorded.</summary>
    public static RecordedOutcome? Instrumented(Units units)
    {
        if (units.Roles.Received is not { } column)
            return null;
        int[] rows = units.Data.SourceRows;
        column.RequireSound();
        ResponseCoding.Coded taken =
            ResponseCoding.IsDose(column, rows) ? Doses.OfUptake(column, rows, units.Options.Dose)
            : units is { Options.Dose: true, TreatedLevel: not null } ? Doses.Declared(column, rows)
            : ResponseCoding.Treatment(column, rows, IsPlain(column, rows) ? null : units.Options.Treated);
        return new RecordedOutcome(Name(dividesTotal: false), column, taken) { IsReweighted = false };
    }

    /// <summary>The assignment's treated level names receipt's too, unless that is plainly 0 and 1.</summary>
    public static RecordedOutcome? Of(Units units, Column arm)
    {
        if (units.Roles.Received is not { } column)
            return null;
        ClusteredData data = units.Data;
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
            ResponseCoding.Treatment(column, rows, IsPlain(column, rows) ? null : units.Options.Treated)
        );
    }

    private static bool IsPlain(Column column, int[] rows) =>
        YesNo.NumbersOf(column) is { } numbers && rows.All(row => numbers[row] is 0 or 1 or double.NaN);
}
