using Spillover.Learning.Preparation;

namespace Spillover.Learning.Stacking;

/// <summary>
/// Asks for each row's predictions over a grid of its first two features, with the rest held fixed. Results lie
/// row by row, then by the first feature's value, then by the second's.
/// </summary>
internal sealed record Sweep(double[] First, IReadOnlyList<Sweep.Run> Runs)
{
    public const int SweptFeatures = 2;

    public int CellCount => Runs.Sum(run => run.RowCount * First.Length * run.Second.Length);

    public Sweep Standardise(Scale[] scales) =>
        new(scales[0].Apply(First), [.. Runs.Select(run => new Run(run.RowCount, scales[1].Apply(run.Second)))]);

    /// <summary>Consecutive rows that share their values of the second feature.</summary>
    internal sealed record Run(int RowCount, double[] Second);
}
