using System.Numerics;
using System.Runtime.CompilerServices;
using Spillover.Learning.Numerics;
using Spillover.Learning.Preparation;

namespace Spillover.Learning.Trees;

/// <summary>Draws the rows for one tree: half of the training groups, whole, without replacement.</summary>
internal sealed class GroupSampler(PreparedData data, Split split)
{
    // Past this a tree gains little from more rows, and the trees between them still see everything.
    private const int EnoughRows = 30_000;

    private readonly int[] _groups = Array.FindAll(Kernels.Sequence(data.GroupCount), group =>
        data.GroupStarts[group] < split.HeldStart || data.GroupStarts[group] >= split.HeldEnd
    );

    // With room to write a whole vector past the last row.
    private readonly int[] _rows = new int[MostRows(data) + Vector<int>.Count];

    /// <summary>No draw has more.</summary>
    public static int MostRows(PreparedData data) => Math.Min(data.RowCount, EnoughRows + data.LargestGroup);

    public static int TypicalRows(Split split) => Math.Min(split.TrainingCount / 2, EnoughRows);

    [MethodImpl(Kernels.Hot)]
    public Span<int> Draw(RandomStream random)
    {
        int[] groups = _groups;
        int[] starts = data.GroupStarts;
        int count = 0;
        for (int drawn = 0; drawn < Math.Max(1, groups.Length / 2) && count < EnoughRows; drawn++)
        {
            int other = drawn + random.NextBelow(groups.Length - drawn);
            (groups[drawn], groups[other]) = (groups[other], groups[drawn]);
            int first = starts[groups[drawn]];
            int size = starts[groups[drawn] + 1] - first;
            for (int done = 0; done < size; done += Vector<int>.Count)
                (Vector<int>.Indices + new Vector<int>(first + done)).CopyTo(_rows, count + done);
            count += size;
        }
        return _rows.AsSpan(0, count);
    }
}
