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

    private readonly int[] _rows = new int[split.TrainingCount];

    public static int TypicalRows(Split split) => Math.Min(split.TrainingCount / 2, EnoughRows);

    public Span<int> Draw(RandomStream random)
    {
        int count = 0;
        for (int drawn = 0; drawn < Math.Max(1, _groups.Length / 2) && count < EnoughRows; drawn++)
        {
            random.ShuffleFront(_groups.AsSpan(drawn), 1);
            for (
                int row = data.GroupStarts[_groups[drawn]], end = data.GroupStarts[_groups[drawn] + 1];
                row < end;
                row++
            )
            {
                _rows[count++] = row;
            }
        }
        return _rows.AsSpan(0, count);
    }
}
