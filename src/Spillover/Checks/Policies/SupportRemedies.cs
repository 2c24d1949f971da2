namespace Spillover.Checks.Policies;

/// <summary>
/// What may give a policy support: a stricter shape, the values that have it already, or values nearer to the
/// data.
/// </summary>
internal static class SupportRemedies
{
    public static IEnumerable<Remedy> Of(EstimatedRows rows)
    {
        IReadOnlyList<string> given = rows.Facts.Settings.List(MethodSettings.Policies) ?? [];
        if (given.Count == 0 || rows.Facts.Header.Grids is [] || DenseDependence.Explain(rows) is not null)
            yield break;
        GridDescription[] grids = rows.Facts.Header.Grids;
        Shape shape = rows.Facts.Diagnostics.Shape.Kind;
        if (shape == Shape.Any)
            yield return Remedy.Of("--shape", "share");

        double[][] supported = Array.ConvertAll(grids, grid =>
            Array.FindAll([.. grid.Values], value => IsSupported(rows, grid, value))
        );
        if (
            grids
                .Zip(supported)
                .Where(grid => grid.Second.Length > 1)
                .Select(grid => Text(grid.First, grid.Second))
                .ToArray()
            is [_, ..] kept
        )
        {
            yield return Remedy.Of("--policy", kept);
        }
        if (shape is Shape.Any or Shape.Share)
            yield return Remedy.Of("--shape", "quadratic");

        foreach (double part in (double[])[0.5, 0.25, 0.1])
        {
            Remedy nearer = Remedy.Of(
                "--policy",
                Array.ConvertAll(grids, grid =>
                    Text(grid, Nearer(grid, part, rows.Facts.Header.Data.Variables[0].Mean))
                )
            );
            yield return shape == Shape.Any && part < 0.5 ? nearer.And("--shape", "auto") : nearer;
        }
    }

    private static bool IsSupported(EstimatedRows rows, GridDescription grid, double value) =>
        !rows.MeansWith(DoubtCodes.PoorSupport)
            .Any(mean => mean.Row.Policy == grid.Policy && mean.Row.Parameter == value);

    /// <summary>
    /// The grid's ends and its reference, each brought this part of the way from the value that changes least.
    /// </summary>
    private static double[] Nearer(GridDescription grid, double part, double shareTreated)
    {
        double centre = grid.Policy.Split(':')[0] switch
        {
            "typeb" or "coverage" => shareTreated,
            "cips" or "cms" => 1,
            _ => grid.Reference,
        };
        double Moved(double value) =>
            grid.Traits.Axis == PolicyAxis.Log
                ? Math.Pow(value, part).ToDigits(3)
                : Math.Round(double.Lerp(centre, value, part), 2);
        return [.. new[] { grid.Reference, grid.Values[0], grid.Values[^1] }.Select(Moved).Distinct()];
    }

    /// <summary>The reference stays if it is among the values, and is otherwise the first.</summary>
    private static string Text(GridDescription grid, double[] values)
    {
        string[] parts = [.. PolicyParser.Split(grid.Policy)];
        double reference = values.Contains(grid.Reference) ? grid.Reference : values[0];
        return string.Join(
            ':',
            [
                parts[0],
                string.Join(',', values.Order().Select(Phrases.Exact)),
                $"ref={reference.Exact()}",
                .. parts[1..],
            ]
        );
    }
}
