namespace Spillover.Model.Responses;

/// <summary>
/// Finds the lost units that no seen unit resembles. No weight can stand in for those, whatever a model of the losses
/// says, so their part of a mean comes from the outcome model alone.
/// </summary>
internal static class UnmatchedLosses
{
    // Threshold: A set of units in which none was seen counts as unreached if chance would give that less often than
    // this. Many sets are tried.
    private const double Chance = 1e-4;

    /// <summary>
    /// Marks the lost units that lie beyond the seen in some feature, or in a class where none was seen. A partition
    /// gives each unit a class, from 0.
    /// </summary>
    public static ResponseStatuses Mark(
        ResponseStatuses statuses,
        IEnumerable<Feature> features,
        IReadOnlyList<int[]> partitions
    )
    {
        int[] units = statuses.ByUnit.Contains(ResponseStatus.Lost) ? Kernels.Sequence(statuses.ByUnit.Length) : [];
        int[] lost = Array.FindAll(units, unit => statuses.ByUnit[unit] == ResponseStatus.Lost);

        // An early exit says nothing of what happens after the others were censored.
        int[] seen = Array.FindAll(units, unit =>
            statuses.Kind == ResponseKind.Timed
                ? statuses.ByUnit[unit] == ResponseStatus.Survivor
                : statuses.ByUnit[unit] is not (ResponseStatus.Lost or ResponseStatus.Unmeasured)
        );
        if (seen.Length == 0)
            return statuses;

        double fewest = Math.Log(Chance) / Math.Log((double)lost.Length / (lost.Length + seen.Length));
        IEnumerable<int[]> suspects =
        [
            .. features.SelectMany(feature => Beyond(feature.Values, seen, lost)),
            .. partitions.Append(partitions.Aggregate(Crossed)).SelectMany(classes => Apart(classes, seen, lost)),
        ];
        ResponseStatus[] byUnit = [.. statuses.ByUnit];
        foreach (int unit in suspects.Where(set => set.Length >= fewest).SelectMany(set => set))
            byUnit[unit] = ResponseStatus.Unreached;
        return statuses with { ByUnit = byUnit };
    }

    private static int[][] Beyond(double[] values, int[] seen, int[] lost)
    {
        double least = seen.Min(unit => values[unit]);
        double greatest = seen.Max(unit => values[unit]);
        return
        [
            Array.FindAll(lost, unit => values[unit] < least),
            Array.FindAll(lost, unit => values[unit] > greatest),
        ];
    }

    private static IEnumerable<int[]> Apart(int[] classes, int[] seen, int[] lost)
    {
        HashSet<int> reached = [.. seen.Select(unit => classes[unit])];
        return lost.Where(unit => !reached.Contains(classes[unit]))
            .GroupBy(unit => classes[unit])
            .Select(set => set.ToArray());
    }

    private static int[] Crossed(int[] first, int[] second)
    {
        int count = second.Max() + 1;
        return [.. first.Zip(second, (one, other) => one * count + other)];
    }
}
