namespace Spillover.Results;

/// <summary>What a run was asked to do, and on what data. All shards of a run have the same header.</summary>
internal sealed record RunHeader(
    string Version,
    RunSettings Settings,
    DataSummary Data,
    GridDescription[] Grids,
    IReadOnlyList<Notice> Notices
)
{
    /// <summary>The doubts that the data raised before any fitting.</summary>
    public required IReadOnlyList<Notice> Warnings { get; init; }

    public required Layout Layout { get; init; }

    public required StudyDescription Study { get; init; }

    public int PolicyValues => Grids.Sum(grid => grid.Values.Count);

    /// <summary>The place of a grid's first value among all the run's policy values.</summary>
    public int FirstPoint(GridDescription grid) =>
        Grids.TakeWhile(other => !ReferenceEquals(other, grid)).Sum(other => other.Values.Count);

    public GridDescription GridOf(int point) => Grids.First(grid => (point -= grid.Values.Count) < 0);

    public int PointOf(string policy, double parameter)
    {
        GridDescription grid = Array.Find(Grids, grid => grid.Policy == policy)
            ?? Array.Find(Grids, grid =>
                Squeezed(grid.Policy).Equals(Squeezed(policy), StringComparison.OrdinalIgnoreCase)
            )
            ?? throw new InputException(
                $"The run has no policy {policy.Quoted()}. It has "
                    + $"{Grids.Select(grid => grid.Policy).DefaultIfEmpty("only slopes").Listed()}; estimate again to add another."
            );
        for (int digits = 17; digits >= 3; digits--)
        {
            if (grid.Values.Index().Where(value => value.Item.ToDigits(digits) == parameter).ToArray() is [var only])
                return FirstPoint(grid) + only.Index;
        }
        throw new InputException(
            $"The run has no {policy} at {parameter.Exact()}. It has "
                + $"{grid.Values.Select(grid.Label).Listed(45)}; estimate again to add another."
        );

        static string Squeezed(string name) => name.Replace(" ", "");
    }
}
