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
    private readonly int _width = bins.Edges.Length;
    private readonly List<Node> _nodes = [];
    private readonly int[] _features = Kernels.Sequence(bins.Edges.Length);

    private readonly HistogramFiller _filler = new(bins);

    // By bin of one feature: the two halves of the tally up to it, and the score of a split there.
    private readonly int[] _sums = new int[Bins];
    private readonly int[] _weights = new int[Bins];
    private readonly float[] _scores = new float[Bins];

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
            _filler.Fill(histogram, _features, targets.ByRow, rows, total);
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
            long smallerTotal = leftIsSmaller ? leftTotal : total - leftTotal;
            _filler.Fill(leftHistogram, _features, targets.ByRow, leftIsSmaller ? left : right, smallerTotal);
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

    [MethodImpl(Kernels.Hot)]
    private (int Feature, int Threshold, long Left) BestSplit(long[] histogram, long total, TallyScale scale)
    {
        float totalSum = scale.Sum(total);
        float bestScore = totalSum * totalSum / (scale.Weight(total) + shape.Ridge) * (1 + 1e-5f) + 1e-9f;
        (int, int, long) best = (-1, 0, 0);
        for (int slot = 0; slot < histogram.Length / Bins; slot++)
        {
            ReadOnlySpan<long> cells = histogram.AsSpan(slot * Bins, bins.Edges[_features[slot]].Length);
            float score = cells.Length == 1 ? ScoreOnly(cells[0], total, scale) : Score(cells, total, scale);
            if (!(score > bestScore))
                continue;
            int bin = _scores.AsSpan().IndexOf(score);
            bestScore = score * (1 + 1e-6f);
            best = (_features[slot], bin, ((long)_sums[bin] << 32) + _weights[bin]);
        }

        return best;
    }

    /// <summary>The same as below for an indicator, which has one split and would waste a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float ScoreOnly(long below, long total, TallyScale scale)
    {
        float left = scale.Sum(below);
        float right = scale.Sum(total) - left;
        float leftWeight = scale.Weight(below);
        float rightWeight = scale.Weight(total) - leftWeight;
        _sums[0] = (int)(below >> 32);
        _weights[0] = (int)below;
        return _scores[0] =
            float.MinNative(leftWeight, rightWeight) >= shape.LeastLeafWeight
                ? left * left / (leftWeight + shape.Ridge) + right * right / (rightWeight + shape.Ridge)
                : 0;
    }

    /// <summary>Scores the split above each bin, with zero for one that leaves too small a side, and returns the best.</summary>
    [MethodImpl(Kernels.Hot)]
    private float Score(ReadOnlySpan<long> cells, long total, TallyScale scale)
    {
        Span<int> sums = _sums.AsSpan(0, cells.Length);
        Span<int> weights = _weights.AsSpan(0, cells.Length);
        long below = 0;
        for (int bin = 0; bin < cells.Length; bin++)
        {
            below += cells[bin];
            sums[bin] = (int)(below >> 32);
            weights[bin] = (int)below;
        }

        Vector<float> totalSum = new(scale.Sum(total));
        Vector<float> totalWeight = new(scale.Weight(total));
        Vector<float> ridge = new(shape.Ridge);
        Vector<float> least = new(shape.LeastLeafWeight);
        Vector<float> best = default;
        for (int first = 0; first < cells.Length; first += Vector<float>.Count)
        {
            Vector<float> left = scale.Sums(new Vector<int>(_sums, first));
            Vector<float> right = totalSum - left;
            Vector<float> leftWeight = scale.Weights(new Vector<int>(_weights, first));
            Vector<float> rightWeight = totalWeight - leftWeight;
            var isAllowed =
                Vector.GreaterThanOrEqual(Vector.MinNative(leftWeight, rightWeight), least)
                & Vector.LessThan(Vector<int>.Indices, new Vector<int>(cells.Length - first));
            var scores = left * left / (leftWeight + ridge) + right * right / (rightWeight + ridge);
            scores = Vector.ConditionalSelect(isAllowed, scores, Vector<float>.Zero);
            scores.CopyTo(_scores, first);
            best = Vector.MaxNative(best, scores);
        }

        float greatest = 0;
        for (int lane = 0; lane < Vector<float>.Count; lane++)
            greatest = float.MaxNative(greatest, best[lane]);
        return greatest;
    }
}
