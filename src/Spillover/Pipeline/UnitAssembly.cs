namespace Spillover.Pipeline;

/// <summary>The one place where options say who the neighbours are, and whether a row is a unit or one of its periods.</summary>
internal static class UnitAssembly
{
    public static Units Of(Selection selection, RunSettings settings)
    {
        var (_, roles, options, _) = selection;
        if (options.Period is not null)
            return OfPanel(selection, settings);
        INeighbourRule rule = NeighboursOf(selection, roles.Treatment, settings);
        var order = new UnitOrder(selection, rule.ClusterKeys, roles.Treatment);
        RowMeaning.Settle(selection, order);
        ResponseCoding.Coded treatment = ResponseCoding.AnyTreatment(
            roles.Treatment,
            order.Rows,
            options,
            hasUptake: roles.Received is not null
        );
        treatment = treatment with
        {
            Values = selection.Units.Treatments(roles.Treatment, order.Rows, treatment.Values),
        };
        return Units.Of(selection, order, rule, treatment, WeightedSampling.Of);
    }

    private static PanelUnits OfPanel(Selection selection, RunSettings settings)
    {
        LongTable table = LongTable.Of(selection).WithoutUnitInKey();
        var rows = new PanelRows(selection.Options.HasOtherPeople ? CrossSections.Collapse(table) : table);
        Selection first = rows.FirstRows();
        Column treated = rows.EverTreated();
        INeighbourRule rule = NeighboursOf(first, treated, settings);
        var order = new UnitOrder(first, rule.ClusterKeys, treated);
        return new PanelUnits(Units.Of(first, order, rule, null, WeightedSampling.Of), rows, rows.UnitsAt(order.Rows));
    }

    private static INeighbourRule NeighboursOf(Selection selection, Column treatment, RunSettings settings) =>
        NoNeighbours.Applies(settings) ? new NoNeighbours(selection)
        : selection.Options.HasNetwork
            ? new NetworkNeighbours(
                selection,
                treatment,
                [.. Settings.Columns(selection.Options), .. selection.Options.Outcomes]
            )
        : new ClusterNeighbours(selection);
}
