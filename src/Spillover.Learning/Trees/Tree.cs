using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Spillover.Learning.Numerics;
using Spillover.Learning.Preparation;
using Spillover.Learning.Stacking;

namespace Spillover.Learning.Trees;

/// <summary>A split sends bins up to Threshold to the next node and the rest to Right. A leaf has no Right.</summary>
internal readonly record struct Node(short Feature, byte Threshold, int Right, float Value)
{
    public bool IsLeaf => Right == 0;
}

/// <summary>
/// Predicts by passing a whole list of rows down the tree, which spares a mispredicted branch at every step.
/// </summary>
internal sealed class Tree(Node[] nodes)
{
    /// <summary>The width of one row's steps along the second swept feature, for one value of the first.</summary>
    public const int StepCount = BinnedFeatures.MaxBins + 1;

    private const int BatchRows = 4096;

    [ThreadStatic]
    private static int[]? _batch;

    [ThreadStatic]
    private static int[]? _spare;

    private readonly double[] _values =
        nodes.Length <= byte.MaxValue ? Array.ConvertAll(nodes, node => (double)node.Value) : [];

    /// <summary>Reorders the rows so that those going left come first, and counts them.</summary>
    [MethodImpl(Kernels.Hot)]
    public static int Partition(Span<int> rows, byte[] bins, int threshold)
    {
        if (_spare is null || _spare.Length < rows.Length)
            _spare = new int[2 * rows.Length];

        // Each row is written to both sides, and only one moves on. Neither can pass the number of rows read.
        ref int lefts = ref MemoryMarshal.GetReference(rows);
        ref int rights = ref MemoryMarshal.GetArrayDataReference(_spare);
        nint left = 0;
        nint right = 0;
        foreach (int row in rows)
        {
            Unsafe.Add(ref lefts, left) = row;
            Unsafe.Add(ref rights, right) = row;
            nint isRight = (nint)((uint)(threshold - bins[row]) >> 31);
            right += isRight;
            left += 1 - isRight;
        }

        _spare.AsSpan(0, (int)right).CopyTo(rows[(int)left..]);
        return (int)left;
    }

    /// <summary>Adds the tree's value to every row, a cache-sized batch at a time.</summary>
    public void AddToAll(Span<double> totals, byte[][] bins)
    {
        Span<int> batch = _batch ??= new int[BatchRows];
        for (int start = 0; start < totals.Length; start += batch.Length)
        {
            int end = Math.Min(start + batch.Length, totals.Length);
            int done = start;
            if (nodes.Length <= byte.MaxValue)
                done += AddByMasks(totals[start..end], bins, start, MemoryMarshal.AsBytes(batch));
            var rows = batch[..(end - done)];
            for (int i = 0; i < rows.Length; i++)
                rows[i] = done + i;
            AddTo(totals, bins, rows);
        }
    }

    /// <summary>
    /// In a small tree a row's node fits in a byte, so each split moves a whole vector of rows at once. Returns how many
    /// rows filled whole vectors.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    private int AddByMasks(Span<double> totals, byte[][] bins, int start, Span<byte> room)
    {
        int count = totals.Length - totals.Length % Vector<byte>.Count;
        var places = MemoryMarshal.Cast<byte, Vector<byte>>(room[..count]);
        places.Clear();
        for (int at = 0; at < nodes.Length; at++)
        {
            Node node = nodes[at];
            if (node.IsLeaf)
                continue;
            var values = MemoryMarshal.Cast<byte, Vector<byte>>(bins[node.Feature].AsSpan(start, count))[
                ..places.Length
            ];
            Vector<byte> here = new((byte)at);
            Vector<byte> left = new((byte)(at + 1));
            Vector<byte> right = new((byte)node.Right);
            Vector<byte> threshold = new(node.Threshold);
            for (int v = 0; v < places.Length; v++)
            {
                var next = Vector.ConditionalSelect(Vector.LessThanOrEqual(values[v], threshold), left, right);
                places[v] = Vector.ConditionalSelect(Vector.Equals(places[v], here), next, places[v]);
            }
        }

        AddLeaves(totals[..count], room);
        return count;
    }

    /// <summary>The totals fill whole vectors, and every place is that of a node, so nothing needs a bounds check.</summary>
    [MethodImpl(Kernels.Hot)]
    private void AddLeaves(Span<double> totals, ReadOnlySpan<byte> places)
    {
        ref double values = ref MemoryMarshal.GetArrayDataReference(_values);
        ReadOnlySpan<uint> fours = MemoryMarshal.Cast<byte, uint>(places[..totals.Length]);
        var sums = MemoryMarshal.Cast<double, Vector256<double>>(totals)[..fours.Length];
        for (int v = 0; v < fours.Length; v++)
        {
            uint four = fours[v];
            sums[v] += Vector256.Create(
                Unsafe.Add(ref values, four & 0xFF),
                Unsafe.Add(ref values, (four >> 8) & 0xFF),
                Unsafe.Add(ref values, (four >> 16) & 0xFF),
                Unsafe.Add(ref values, four >> 24)
            );
        }
    }

    /// <summary>Adds the tree's value to each of the rows, which are left in another order.</summary>
    [MethodImpl(Kernels.Hot)]
    private void AddTo(Span<double> totals, byte[][] bins, Span<int> rows, int at = 0)
    {
        Node node = nodes[at];
        for (; !node.IsLeaf && !rows.IsEmpty; node = nodes[++at])
        {
            int left = Partition(rows, bins[node.Feature], node.Threshold);
            AddTo(totals, bins, rows[left..], node.Right);
            rows = rows[..left];
        }
        foreach (int row in rows)
            totals[row] += node.Value;
    }

    /// <summary>
    /// One walk for a whole sweep: a split on a swept feature sends every row both ways, with part of the grid. A leaf
    /// adds a step up and a step down along the second feature's bins, to be accumulated when all trees are done.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    public void AddSteps(double[] steps, byte[][] bins, byte[] firstBins, Span<int> rows, Box box, int at = 0)
    {
        Node node = nodes[at];
        if (rows.IsEmpty || box.FirstFrom >= box.FirstTo)
            return;
        if (node.IsLeaf)
        {
            for (int i = 0; i < firstBins.Length; i++)
            {
                if (firstBins[i] < box.FirstFrom || firstBins[i] >= box.FirstTo)
                    continue;
                foreach (int row in rows)
                {
                    int origin = (row * firstBins.Length + i) * StepCount;
                    steps[origin + box.SecondFrom] += node.Value;
                    steps[origin + box.SecondTo] -= node.Value;
                }
            }
            return;
        }

        byte cut = (byte)(node.Threshold + 1);
        if (node.Feature < Sweep.SweptFeatures)
        {
            AddSteps(
                steps,
                bins,
                firstBins,
                rows,
                node.Feature == 0 ? box with { FirstTo = cut } : box with { SecondTo = cut },
                at + 1
            );
            AddSteps(
                steps,
                bins,
                firstBins,
                rows,
                node.Feature == 0 ? box with { FirstFrom = cut } : box with { SecondFrom = cut },
                node.Right
            );
            return;
        }
        int left = Partition(rows, bins[node.Feature], node.Threshold);
        AddSteps(steps, bins, firstBins, rows[..left], box, at + 1);
        AddSteps(steps, bins, firstBins, rows[left..], box, node.Right);
    }

    /// <summary>The half-open ranges of the two swept features' bins that reach a node.</summary>
    internal readonly record struct Box(int FirstFrom, int FirstTo, int SecondFrom, int SecondTo)
    {
        public static Box Whole => new(0, BinnedFeatures.MaxBins, 0, BinnedFeatures.MaxBins);
    }
}
