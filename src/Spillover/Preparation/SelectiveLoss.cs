namespace Spillover.Preparation;

/// <summary>Finds a cluster or a place that is missing more often at some treatments than at others.</summary>
internal static class SelectiveLoss
{
    // Threshold: A loss is `loss-follows-treatment` if its rates differ by so many standard errors, which chance seldom gives.
    private const double LeastScore = 3;

    // Threshold: The rates must also differ by this much, since a smaller gap can move no estimate far.
    private const double LeastGap = 0.02;

    // Threshold: A treatment with more levels is split at its median for that test, since each level would hold few rows.
    private const int MostLevels = 12;

    public static Check Check { get; } = Check.MarkingAll("loss-follows-treatment");

    public static Notice? OfClusters(Column treatment, int[] kept, int[] lost) =>
        Gap(treatment, kept, lost) is { } gap
            ? Check.Raise(
                $"The cluster is missing for {gap}. Those rows are left out, so the rest are no longer alike across treatments, and have lost neighbours of one kind. Fill in their clusters."
            )
            : null;

    public static Notice? OfPlaces(Column treatment, int[] rows, Predicate<int> isPlaced) =>
        Gap(treatment, Array.FindAll(rows, isPlaced), Array.FindAll(rows, row => !isPlaced(row))) is { } gap
            ? Check.Raise(
                $"The place is missing for {gap}. Those units are no one's neighbours, so exposures have lost neighbours of one kind. Fill in their places."
            )
            : null;

    /// <summary>In words; null unless some level is lost plainly more often than the others.</summary>
    private static string? Gap(Column treatment, int[] kept, int[] lost)
    {
        lost = Array.FindAll(lost, row => !treatment.IsMissing(row));
        if (lost is [])
            return null;
        int[] rows = [.. lost, .. kept.Where(row => !treatment.IsMissing(row))];
        var (levels, names) = Levels(treatment, rows);
        double overall = (double)lost.Length / rows.Length;

        var found = names
            .Select(
                (name, level) =>
                {
                    double inside = levels.Count(level);
                    double lostInside = levels.AsSpan(0, lost.Length).Count(level);
                    double error = Math.Sqrt(overall * (1 - overall) * (1 / inside + 1 / (rows.Length - inside)));
                    return (
                        Name: name,
                        Own: lostInside / inside,
                        Others: (lost.Length - lostInside) / (rows.Length - inside),
                        Error: error
                    );
                }
            )
            .Where(level => level.Own - level.Others > Math.Max(LeastGap, LeastScore * level.Error))
            .OrderByDescending(level => level.Own - level.Others)
            .FirstOrDefault();
        return found.Name is null
            ? null
            : $"{found.Own.ToDigits(2).Percent()} of the rows where {treatment.Name.Quoted()} is {found.Name}, and {found.Others.ToDigits(2).Percent()} of the others";
    }

    private static (int[] Levels, string[] Names) Levels(Column treatment, int[] rows)
    {
        var (codes, examples) = treatment.Distinct(rows, asText: false);
        if (examples.Count <= MostLevels)
            return (codes, [.. examples.Select(row => treatment.Label(row) ?? "")]);
        double median = Medians.Of(rows, treatment.Number);
        return (Array.ConvertAll(rows, row => treatment.Number(row) > median ? 1 : 0), ["low", "high"]);
    }
}
