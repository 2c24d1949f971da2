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

    // One histogram for each depth: a right child's waits there while the left subtree is grown.
    private readonly Vector2[]?[] _histograms = new Vector2[shape.MaxDepth + 1][];

    /// <summary>
    /// With every feature tried at every node, a child's histogram is its parent's less its sibling's.
    /// </summary>
    private bool Subtracts => shape.FeaturesPerSplit >= _width;

    /// <summary>Each target is a row's (residual, weight). The rows are left in another order.</summary>
    public Tree Grow(Vector2[] targets, Span<int> rows, RandomStream random)
    {
        Vector2 total = default;
        foreach (int row in rows)
            total += targets[row];
        _nodes.Clear();
        Grow(targets, rows, total, 0, Histogram(0), filled: false, random);
        return new Tree([.. _nodes]);
    }

    private void Grow(
        Vector2[] targets,
        Span<int> rows,
        Vector2 total,
        int depth,
        Vector2[] histogram,
        bool filled,
        RandomStream random
    )
    {
        int at = _nodes.Count;
        _nodes.Add(new Node(0, 0, 0, shape.Rate * total.X / (total.Y + shape.Ridge)));
        if (depth == shape.MaxDepth || total.Y < 2 * shape.LeastLeafWeight)
            return;
        if (!Subtracts)
            random.ShuffleFront(_features, shape.FeaturesPerSplit);
        if (!filled)
            Fill(histogram, targets, rows);
        var (feature, threshold, leftTotal) = BestSplit(histogram, total);
        if (feature < 0)
            return;

        int leftCount = Tree.Partition(rows, bins.Columns[feature], threshold);
        Span<int> left = rows[..leftCount],
            right = rows[leftCount..];
        Vector2[] leftHistogram = histogram;
        filled = Subtracts && depth + 1 < shape.MaxDepth;
        if (filled)
        {
            bool leftIsSmaller = left.Length <= right.Length;
            leftHistogram = Histogram(depth + 1);
            Fill(leftHistogram, targets, leftIsSmaller ? left : right);
            ShareOut(histogram, leftHistogram, leftIsSmaller);
        }
        Grow(targets, left, leftTotal, depth + 1, leftHistogram, filled, random);
        _nodes[at] = new Node((short)feature, (byte)threshold, _nodes.Count, 0);
        Grow(targets, right, total - leftTotal, depth + 1, histogram, filled, random);
    }

    private Vector2[] Histogram(int depth) =>
        _histograms[depth] ??= new Vector2[Math.Min(_width, shape.FeaturesPerSplit) * Bins];

    /// <summary>
    /// Turns the parent's histogram into the right child's, and the smaller child's into the left one's.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    private static void ShareOut(Vector2[] parent, Vector2[] smaller, bool leftIsSmaller)
    {
        Span<Vector<float>> right = MemoryMarshal.Cast<Vector2, Vector<float>>(parent.AsSpan()),
            left = MemoryMarshal.Cast<Vector2, Vector<float>>(smaller.AsSpan());
        for (int v = 0; v < right.Length; v++)
        {
            Vector<float> small = left[v],
                large = right[v] - small;
            left[v] = leftIsSmaller ? small : large;
            right[v] = leftIsSmaller ? large : small;
        }
    }

    [MethodImpl(Kernels.Hot)]
    private void Fill(Vector2[] histogram, Vector2[] targets, ReadOnlySpan<int> rows)
    {
        Array.Clear(histogram);
        ReadOnlySpan<int> tried = _features.AsSpan(0, histogram.Length / Bins);
        byte[] byRow = bins.ByRow;
        int width = _width;
        foreach (int row in rows)
        {
            Vector2 target = targets[row];
            int origin = row * width;
            for (int slot = 0; slot < tried.Length; slot++)
                histogram[slot * Bins + byRow[origin + tried[slot]]] += target;
        }
    }

    [MethodImpl(Kernels.Hot)]
    private (int Feature, int Threshold, Vector2 Left) BestSplit(Vector2[] histogram, Vector2 total)
    {
        float ridge = shape.Ridge,
            least = shape.LeastLeafWeight,
            most = total.Y - least;
        float bestScore = total.X * total.X / (total.Y + ridge) * (1 + 1e-5f) + 1e-9f;
        (int, int, Vector2) best = (-1, 0, default);
        for (int slot = 0; slot < histogram.Length / Bins; slot++)
        {
            ReadOnlySpan<Vector2> cells = histogram.AsSpan(slot * Bins, bins.Edges[_features[slot]].Length);
            float sum = 0,
                weight = 0;
            for (int bin = 0; bin < cells.Length; bin++)
            {
                sum += cells[bin].X;
                weight += cells[bin].Y;
                float rest = total.X - sum,
                    leftWeight = weight + ridge,
                    rightWeight = total.Y - weight + ridge;
                // Cross-multiplied, to keep the division off the common path.
                float numerator = sum * sum * rightWeight + rest * rest * leftWeight,
                    denominator = leftWeight * rightWeight;
                if (numerator > bestScore * denominator && weight >= least && weight <= most)
                {
                    bestScore = numerator / denominator * (1 + 1e-6f);
                    best = (_features[slot], bin, new Vector2(sum, weight));
                }
            }
        }
        return best;
    }
}
