namespace Spillover.Checks.Policies;

/// <summary>
/// What may give a policy support: a stricter shape, the values that have it already, or values nearer to the
/// data.
/// </summary>
internal static class SupportRemedies
{
    public static IEnumerable<Remedy> Of(EstimatedRows rows)
    {
        if (
            rows.Facts.Settings.List(MethodSettings.Policies) is not [_, ..]
            || rows.Facts.Header.Grids is []
            || DenseDependence.Explain(rows) is not null
        )
        {
            yield break;
        }

        GridDescription[] grids = rows.Facts.Header.Grids;
        Shape shape = rows.Facts.Diagnostics.Shape.Kind;
        if (shape == Shape.Any)
            yield return Assuming(Shape.Share);

        double[][] supported = Array.ConvertAll(grids, grid =>
            Array.FindAll([.. grid.Values], value => IsSupported(rows, grid, value))
        );
        if (Array.Exists(supported, values => values.Length > 1))
            yield return At(grids, Array.ConvertAll(supported, values => values.Length > 1 ? values : []));
        if (shape is Shape.Any or Shape.Share)
            yield return Assuming(Shape.Quadratic);

        foreach (double fraction in (double[])[0.5, 0.25, 0.1])
        {
            double[][] nearer = Array.ConvertAll(grids, grid =>
                Nearer(grid, fraction, rows.Facts.Header.Data.Variables[0].Mean)
            );
            yield return At(grids, nearer, shape == Shape.Any && fraction < 0.5 ? Shape.Auto : null);
        }
    }

    public static Remedy Assuming(Shape shape) => new(options => options with { Shape = shape }, Keeps.Units);

    private static bool IsSupported(EstimatedRows rows, GridDescription grid, double value) =>
        !rows.MeansWith(DoubtCodes.PoorSupport)
            .Any(mean => mean.Row.Policy == grid.Policy && mean.Row.Parameter == value);

    /// <summary>
    /// The grid's ends and its reference, each brought this fraction of the way from the value that changes least.
    /// </summary>
    private static double[] Nearer(GridDescription grid, double fraction, double shareTreated)
    {
        double centre = grid.Policy.Split(':')[0] switch
        {
            "typeb" or "coverage" => shareTreated,
            "cips" or "cms" => 1,
            _ => grid.Reference,
        };
        double Moved(double value) =>
            grid.Traits.Axis == PolicyAxis.Log
                ? Math.Pow(value, fraction).ToDigits(3)
                : Math.Round(double.Lerp(centre, value, fraction), 2);
        return [.. new[] { grid.Reference, grid.Values[0], grid.Values[^1] }.Select(Moved).Distinct()];
    }

    /// <summary>Each policy at these values, or left out if it has none. Its reference stays if it can, and is otherwise the first.</summary>
    private static Remedy At(GridDescription[] grids, double[][] values, Shape? shape = null) =>
        new(
            options =>
                options with
                {
                    Policies =
                    [
                        .. from grid in grids.Zip(values, (own, kept) => (own.Policy, own.Reference, Values: kept))
                        where grid.Values is not []
                        select new PolicyGrid(
                            options.Policies.First(given => given.Policy.Name == grid.Policy).Policy,
                            grid.Values,
                            grid.Values.Contains(grid.Reference) ? grid.Reference : grid.Values[0]
                        ),
                    ],
                    Shape = shape ?? options.Shape,
                },
            Keeps.Units
        );
}
