namespace Spillover.Model.Policies;

/// <summary>A policy's values and how to present them, without the policy's code.</summary>
internal sealed record GridDescription(
    string Policy,
    IReadOnlyList<double> Values,
    double Reference,
    PolicyTraits Traits
)
{
    /// <summary>The values' names, where a trial's arms have any.</summary>
    public IReadOnlyList<string>? Names { get; init; }

    public int ReferenceIndex() => Values.TakeWhile(value => value != Reference).Count();

    /// <summary>The fewest digits, from three, that tell this value from the grid's others.</summary>
    public string Label(double value) =>
        Names?[Values.TakeWhile(other => other != value).Count()]
        ?? value.Rounded(
            Enumerable
                .Range(3, 13)
                .FirstOrDefault(
                    digits => Values.All(other => other == value || other.ToDigits(digits) != value.ToDigits(digits)),
                    17
                )
        );
}

/// <summary>A policy value, with the place of its reference among all of a run's values.</summary>
internal sealed record GridPoint(GridDescription Grid, double Parameter, int Reference);

internal static class Grids
{
    public static GridPoint[] Points(this GridDescription[] grids)
    {
        List<GridPoint> points = [];
        foreach (var grid in grids)
        {
            int reference = points.Count + grid.ReferenceIndex();
            points.AddRange(grid.Values.Select(value => new GridPoint(grid, value, reference)));
        }
        return [.. points];
    }
}
