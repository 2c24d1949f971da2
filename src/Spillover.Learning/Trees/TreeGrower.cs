using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Spillover.Learning.Numerics;
using Spillover.Learning.Preparation;

namespace Spillover.Learning.Trees;

/// <summary>A leaf's value is Rate × its residuals' sum / (its weight + Ridge).</summary>
internal sealed record TreeShape(
    int MaxDepth,
    float LeastLeafWeight,
    int FeaturesPerSplit,
    float Ridge = 0,
    float Rate = 1
);

/// <summary>Grows regression trees from histograms, for the forest and for boosting.</summary>
internal sealed class TreeGrower(BinnedFeatures bins, TreeShape shape)
{
    private const int Bins = BinnedFeatures.MaxBins;
    private const int MostAtOnce = 5;
    private readonly int _width = bins.Edges.Length;
    private readonly List<Node> _nodes = [];
    private readonly int[] _features = Kernels.Sequence(bins.Edges.Length);

    // One histogram for each depth: a right child's waits there while the left subtree is grown.
    private readonly long[]?[] _histograms = new long[shape.MaxDepth + 1][];

    /// <summary>
    /// With every feature tried at every node, a child's histogram is its parent's less its sibling's.
    /// </summary>
    private bool Subtracts => shape.FeaturesPerSplit >= _width;

    /// <summary>The rows are left in another order.</summary>
    [MethodImpl(Kernels.Hot)]
    public Tree Grow(Targets targets, Span<int> rows, RandomStream random)
    {
        long[] tallies = targets.ByRow;
        long total = 0;
        foreach (int row in rows)
            total += tallies[row];
        _nodes.Clear();
        Grow(targets, rows, total, 0, Histogram(0), filled: false, random);
        return new Tree([.. _nodes]);
    }

    private void Grow(
        Targets targets,
        Span<int> rows,
        long total,
        int depth,
        long[] histogram,
        bool filled,
        RandomStream random
    )
    {
        int at = _nodes.Count;
        float weight = targets.Scale.Weight(total);
        _nodes.Add(new Node(0, 0, 0, shape.Rate * targets.Scale.Sum(total) / (weight + shape.Ridge)));
        if (depth == shape.MaxDepth || weight < 2 * shape.LeastLeafWeight)
            return;
        if (!Subtracts)
            random.ShuffleFront(_features, shape.FeaturesPerSplit);
        if (!filled)
            Fill(histogram, targets.ByRow, rows);
        var (feature, threshold, leftTotal) = BestSplit(histogram, total, targets.Scale);
        if (feature < 0)
            return;

        // Leaves need only their totals.
        bool hasLeaves =
            depth + 1 == shape.MaxDepth
            || MathF.Max(targets.Scale.Weight(leftTotal), targets.Scale.Weight(total - leftTotal))
                < 2 * shape.LeastLeafWeight;
        int leftCount = hasLeaves ? 0 : Tree.Partition(rows, bins.Columns[feature], threshold);
        Span<int> left = rows[..leftCount],
            right = rows[leftCount..];
        long[] leftHistogram = histogram;
        filled = Subtracts && !hasLeaves;
        if (filled)
        {
            bool leftIsSmaller = left.Length <= right.Length;
            leftHistogram = Histogram(depth + 1);
            Fill(leftHistogram, targets.ByRow, leftIsSmaller ? left : right);
            ShareOut(histogram, leftHistogram, leftIsSmaller);
        }
        Grow(targets, left, leftTotal, depth + 1, leftHistogram, filled, random);
        _nodes[at] = new Node((short)feature, (byte)threshold, _nodes.Count, 0);
        Grow(targets, right, total - leftTotal, depth + 1, histogram, filled, random);
    }

    private long[] Histogram(int depth) =>
        _histograms[depth] ??= new long[Math.Min(_width, shape.FeaturesPerSplit) * Bins];

    /// <summary>
    /// Turns the parent's histogram into the right child's, and the smaller child's into the left one's.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    private static void ShareOut(long[] parent, long[] smaller, bool leftIsSmaller)
    {
        Span<Vector<long>> right = MemoryMarshal.Cast<long, Vector<long>>(parent.AsSpan()),
            left = MemoryMarshal.Cast<long, Vector<long>>(smaller.AsSpan());
        for (int v = 0; v < right.Length; v++)
        {
            Vector<long> small = left[v],
                large = right[v] - small;
            left[v] = leftIsSmaller ? small : large;
            right[v] = leftIsSmaller ? large : small;
        }
    }

    private void Fill(long[] histogram, long[] targets, ReadOnlySpan<int> rows)
    {
        Array.Clear(histogram);
        ReadOnlySpan<int> tried = _features.AsSpan(0, histogram.Length / Bins);
        Span<long> cells = histogram;
        for (int passes = (tried.Length + MostAtOnce - 1) / MostAtOnce; passes > 0; passes--)
        {
            int count = tried.Length / passes;
            FillSome(cells, targets, rows, tried[..count]);
            tried = tried[count..];
            cells = cells[(count * Bins)..];
        }
    }

    // A feature with few bins adds to one cell again and again, and waits each time; several in one pass wait together.
    // The check of a row against the targets serves the columns too, and no bin reaches past its feature's cells.
    [MethodImpl(Kernels.Hot | MethodImplOptions.NoInlining)]
    private void FillSome(Span<long> histogram, long[] targets, ReadOnlySpan<int> rows, ReadOnlySpan<int> tried)
    {
        int count = tried.Length;
        ref long cells = ref MemoryMarshal.GetReference(histogram[..(count * Bins)]);
        ref byte first = ref Column(tried, 0, targets.Length);
        ref byte second = ref Column(tried, 1, targets.Length);
        ref byte third = ref Column(tried, 2, targets.Length);
        ref byte fourth = ref Column(tried, 3, targets.Length);
        ref byte fifth = ref Column(tried, 4, targets.Length);
        foreach (int row in rows)
        {
            long target = targets[row];
            Unsafe.Add(ref cells, (nuint)Unsafe.Add(ref first, (uint)row)) += target;
            if (count > 1)
                Unsafe.Add(ref cells, Bins + (nuint)Unsafe.Add(ref second, (uint)row)) += target;
            if (count > 2)
                Unsafe.Add(ref cells, 2 * Bins + (nuint)Unsafe.Add(ref third, (uint)row)) += target;
            if (count > 3)
                Unsafe.Add(ref cells, 3 * Bins + (nuint)Unsafe.Add(ref fourth, (uint)row)) += target;
            if (count > 4)
                Unsafe.Add(ref cells, 4 * Bins + (nuint)Unsafe.Add(ref fifth, (uint)row)) += target;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref byte Column(ReadOnlySpan<int> tried, int slot, int rows) =>
        ref bins.Columns[tried[Math.Min(slot, tried.Length - 1)]].AsSpan(0, rows)[0];

    [MethodImpl(Kernels.Hot)]
    private (int Feature, int Threshold, long Left) BestSplit(long[] histogram, long total, TallyScale scale)
    {
        float ridge = shape.Ridge,
            least = shape.LeastLeafWeight,
            totalSum = scale.Sum(total),
            totalWeight = scale.Weight(total),
            most = totalWeight - least;
        float bestScore = totalSum * totalSum / (totalWeight + ridge) * (1 + 1e-5f) + 1e-9f;
        (int, int, long) best = (-1, 0, 0);
        for (int slot = 0; slot < histogram.Length / Bins; slot++)
        {
            ReadOnlySpan<long> cells = histogram.AsSpan(slot * Bins, bins.Edges[_features[slot]].Length);
            long below = 0;
            for (int bin = 0; bin < cells.Length; bin++)
            {
                below += cells[bin];
                float sum = scale.Sum(below),
                    weight = scale.Weight(below),
                    rest = totalSum - sum,
                    leftWeight = weight + ridge,
                    rightWeight = totalWeight - weight + ridge;
                // Cross-multiplied, to keep the division off the common path.
                float numerator = sum * sum * rightWeight + rest * rest * leftWeight,
                    denominator = leftWeight * rightWeight;
                if (numerator > bestScore * denominator && weight >= least && weight <= most)
                {
                    bestScore = numerator / denominator * (1 + 1e-6f);
                    best = (_features[slot], bin, below);
                }
            }
        }
        return best;
    }
}
