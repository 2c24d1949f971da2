namespace Spillover.Designs.Surveys;

/// <summary>
/// The sampling units that were drawn but have no row left. They stay in the design as zeros, as in R's survey::subset,
/// since another sample would have had another number of them.
/// </summary>
internal static class EmptiedUnits
{
    /// <summary>The stratum of each. A stratum with no row left adds nothing to a variance, and is left out.</summary>
    public static int[] Strata(Units units, int[] stratumOfCluster)
    {
        ClusteredData data = units.Data;
        Column[] strata = units.Roles.Strata is { } named ? [named] : [];
        Column[] psus = units.Roles.Psu is { } psu ? [psu] : units.Neighbours.LoneKeys ?? units.Roles.Cluster;
        if (data.UnitCount == data.Table.RowCount || psus is [] || units.Neighbours.Dependence is not null)
            return [];

        int[] stratumOfRow = new int[data.Table.RowCount];
        Array.Fill(stratumOfRow, -1);
        foreach (var (unit, row) in data.SourceRows.Index())
            stratumOfRow[row] = stratumOfCluster[data.ClusterOf[unit]];

        Column[] keys = [.. strata, .. psus];
        int[] placed = Array.FindAll(Kernels.Sequence(data.Table.RowCount), row =>
            !Array.Exists(keys, key => key.IsMissing(row))
        );
        return
        [
            .. from rows in strata is [] ? [placed] : Sets(strata, placed)
            let stratum = rows.Max(row => stratumOfRow[row])
            where stratum >= 0
            from unit in Sets(psus, rows)
            where Array.TrueForAll(unit, row => stratumOfRow[row] < 0)
            select stratum,
        ];
    }

    private static IEnumerable<int[]> Sets(Column[] keys, int[] rows)
    {
        var (grouped, _, starts) = ClusterKeys.Group(keys, rows);
        return starts.Zip(starts.Skip(1), (start, end) => grouped[start..end]);
    }
}
