using System.Collections.Concurrent;

namespace Spillover.Designs.Trials;

/// <summary>
/// The variance of a row in a blocked trial, after Pashley and Miratrix, "Insights on Variance Estimation for Blocked and
/// Matched Pairs Designs". A block with two or more clusters in each arm of the row gives the variances within its cells.
/// The others give the variance of their own totals, in which what a block's clusters share cancels from a contrast.
/// </summary>
internal sealed class BlockedPooling : IPooling
{
    private readonly RandomisedBlocks _design;
    private readonly SamplingFrame _frame;
    private readonly int _domain;
    private readonly double[] _totals;
    private readonly StratifiedPooling _byCell;
    private readonly int[][] _cells;
    private readonly ArmLeverage[] _arms;
    private readonly int[][] _smallBlocks;
    private readonly ConcurrentDictionary<(int, int), BlockedPooling> _rows = new();

    /// <summary>With no arms named, all are concerned.</summary>
    public BlockedPooling(RandomisedBlocks design, int domain, params int[] arms)
    {
        _design = design;
        SamplingFrame frame = _frame = design.Cells;
        _domain = domain;
        _totals = frame.Totals[domain].ToArray();
        _byCell = new StratifiedPooling(frame, domain);
        ILookup<int, int> members = Kernels.Sequence(frame.Strata.Length).ToLookup(cluster => frame.Strata[cluster]);
        int[] concerned = arms is [] ? Kernels.Sequence(design.Arms) : arms;
        ILookup<bool, int[][]> blocks = Enumerable
            .Range(0, members.Count)
            .Select(cell => members[cell].ToArray())
            .Chunk(design.Arms)
            .ToLookup(block => Array.TrueForAll(concerned, arm => block[arm].Length > 1));
        _cells = [.. blocks[true].SelectMany(block => block)];
        _smallBlocks = [.. blocks[false].Select(block => block.SelectMany(cell => cell).ToArray())];
        HasBlocks = members.Count > design.Arms;
        _arms =
        [
            .. concerned
                .Distinct()
                .Select(arm =>
                    ArmLeverage.Of(_totals.Where((_, cluster) => frame.Strata[cluster] % design.Arms == arm))
                ),
        ];
    }

    public int Length => _frame.Strata.Length;

    public double SmallSampleFactor => _byCell.SmallSampleFactor * Math.Sqrt(_arms.Average(arm => arm.HiddenVariance));

    public double MostDegreesOfFreedom =>
        Math.Max(
            1,
            _cells.Sum(cell => Math.Max(0, cell.Count(IsPresent) - 1))
                + Math.Max(0, _smallBlocks.Count(block => block.Any(IsPresent)) - 1)
        );

    private bool HasBlocks { get; }

    public IPooling Between(int point, int other) =>
        _rows.GetOrAdd((point, other), _ => new BlockedPooling(_design, _domain, point, other));

    public double Centre(ReadOnlySpan<double> sums, Span<double> deviations)
    {
        double estimate = Kernels.Sum(sums) / sums.Length;
        for (int cluster = 0; cluster < sums.Length; cluster++)
            deviations[cluster] = (sums[cluster] - estimate * _totals[cluster]) / sums.Length;
        foreach (int[] cell in _cells)
            CentreCell(cell, deviations);
        CentreSmallBlocks(deviations);
        return estimate;
    }

    /// <summary>
    /// Satterthwaite's, over the cells and the small blocks together. Without blocks, and in a group, which fills its cells
    /// unevenly, the spread of the deviations bounds them too.
    /// </summary>
    public double DegreesOfFreedom(ReadOnlySpan<double> deviations, double bySpread)
    {
        double byCells = Math.Min(FreedomByCells(deviations), _arms.Sum(arm => arm.DegreesOfFreedom));
        return HasBlocks && _domain == 0 ? byCells : Math.Min(byCells, Math.Min(bySpread, MostDegreesOfFreedom));
    }

    /// <summary>Of a variance to which each cluster gives the square of its value.</summary>
    public double FreedomByCells(ReadOnlySpan<double> values)
    {
        double total = 0;
        double noise = 0;
        IEnumerable<(int[], int)> groups = _cells
            .Select(cell => (cell, cell.Length))
            .Append(([.. _smallBlocks.SelectMany(block => block)], _smallBlocks.Length));
        foreach (var (clusters, count) in groups)
        {
            double variance = 0;
            foreach (int cluster in clusters)
                variance += values[cluster] * values[cluster];
            total += variance;
            noise += variance * variance / Math.Max(1, count - 1);
        }

        return total * total / noise;
    }

    private static double Sum(int[] clusters, ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (int cluster in clusters)
            sum += values[cluster];
        return sum;
    }

    /// <summary>A cell of one is of an arm that the row has only predictions from, and is centred on zero.</summary>
    private static void CentreCell(int[] cell, Span<double> deviations)
    {
        if (cell.Length == 1)
            return;
        double centre = Sum(cell, deviations) / cell.Length;
        double scale = Math.Sqrt(cell.Length / (cell.Length - 1.0));
        foreach (int cluster in cell)
            deviations[cluster] = (deviations[cluster] - centre) * scale;
    }

    private bool IsPresent(int cluster) => _totals[cluster] > 0;

    /// <summary>
    /// Each block's total is spread evenly over its clusters, so that every row has the same length. A lone small block is
    /// centred on the overall estimate, which errs wide.
    /// </summary>
    private void CentreSmallBlocks(Span<double> deviations)
    {
        int count = _smallBlocks.Length;
        double[] sums = new double[count];
        for (int block = 0; block < count; block++)
            sums[block] = Sum(_smallBlocks[block], deviations);
        double[] weights = Array.ConvertAll(_smallBlocks, block => Sum(block, _totals));
        double centre = weights.Count(weight => weight > 0) > 1 ? Kernels.Sum(sums) / Kernels.Sum(weights) : 0;
        double factor = count > 1 ? count / (count - 1.0) : 1;
        for (int block = 0; block < count; block++)
        {
            foreach (int cluster in _smallBlocks[block])
            {
                deviations[cluster] =
                    (sums[block] - centre * weights[block]) * Math.Sqrt(factor / _smallBlocks[block].Length);
            }
        }
    }
}
