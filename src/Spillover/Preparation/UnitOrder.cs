namespace Spillover.Preparation;

/// <summary>
/// The order of units: cluster after cluster, and within each by their values, so that the table's order cannot matter.
/// An outcome only tells apart units that are otherwise alike.
/// </summary>
internal sealed class UnitOrder
{
    private readonly Column[] _leading;
    private readonly Column[] _trailing;
    private readonly Column? _firstOutcome;

    public UnitOrder(Selection selection, Column[] clusterKeys, Column treatment)
    {
        (Rows, Ids, Starts) = ClusterKeys.Group(clusterKeys, selection.Rows);
        _leading = [.. selection.Roles.LeadingKeys, treatment];
        _trailing = selection.Roles.TrailingKeys;
        _firstOutcome = selection.Outcomes.FirstOrDefault();
        Sort(
            Rows,
            Comparison([.. _leading, .. selection.Outcomes.Take(1), .. _trailing, .. selection.Outcomes.Skip(1)])
        );
    }

    public int[] Rows { get; }
    public string[] Ids { get; }

    /// <summary>Where each cluster starts, and where the last one ends.</summary>
    public int[] Starts { get; }

    /// <summary>
    /// Sorts units as they would lie if this were the only outcome. Learners sample their rows, so its models are trained
    /// in that order, and the other outcomes of a run then change nothing of them.
    /// </summary>
    public Func<int[], int[]> ForTraining(Column outcome) =>
        outcome == _firstOutcome ? units => units : By([.. _leading, outcome, .. _trailing]);

    /// <summary>The same for a model of treatment, whose order must follow no outcome.</summary>
    public Func<int[], int[]> ForTreatment() => By([.. _leading, .. _trailing]);

    private Func<int[], int[]> By(Column[] keys)
    {
        Step<int[]> ranks = Plan.OnDemand(() => Ranks(keys));
        return units =>
        {
            int[] sorted = [.. units];
            Array.Sort(FeatureMatrix.Gather(ranks.Value, units), sorted);
            return sorted;
        };
    }

    private static Comparison<int> Comparison(Column[] columns)
    {
        double[][] keys = Array.ConvertAll(columns, SortKeys);
        return (a, b) =>
        {
            foreach (double[] key in keys)
            {
                if (key[a].CompareTo(key[b]) is not 0 and var order)
                    return order;
            }
            return 0;
        };
    }

    private static double[] SortKeys(Column column)
    {
        if (column.Kind != ColumnKind.Category || column.Codes is null || YesNo.CoversAll(column.Levels))
            return YesNo.NumbersOf(column) ?? [];
        int[] ranks = LabelOrder.Ranks(column.Levels);
        return Array.ConvertAll(column.Codes, code => code < 0 ? double.NaN : ranks[code]);
    }

    private int[] Ranks(Column[] keys)
    {
        Comparison<int> byRows = Comparison(keys);
        int[] units = Kernels.Sequence(Rows.Length);
        Sort(units, (a, b) => byRows(Rows[a], Rows[b]));
        int[] ranks = new int[units.Length];
        for (int rank = 0; rank < units.Length; rank++)
            ranks[units[rank]] = rank;
        return ranks;
    }

    private void Sort(int[] items, Comparison<int> comparison)
    {
        for (int cluster = 0; cluster + 1 < Starts.Length; cluster++)
            items.AsSpan(Starts[cluster]..Starts[cluster + 1]).Sort(comparison);
    }
}
