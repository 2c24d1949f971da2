using System.Runtime.CompilerServices;

namespace Spillover.Designs.Trials.Lotteries;

/// <summary>
/// The treatments that each block had, dealt out again among its groups. Any other group keeps
/// its own.
/// </summary>
internal sealed class PermutedLottery(AssignedGroups groups, int[][] blocks) : ILottery
{
    // In order, so that a redraw does not depend on who had which.
    private readonly double[][] _treatments = Array.ConvertAll(blocks, block =>
        FeatureMatrix.Gather(groups.Treatment, block).Order().ToArray()
    );

    [MethodImpl(Kernels.Hot)]
    public void Draw(int redraw, RandomStream random, Span<double> treatment)
    {
        using var scratch = new Scratch();
        Span<double> drawn = scratch.Copy(groups.Treatment).Span;
        for (int block = 0; block < blocks.Length; block++)
        {
            int[] members = blocks[block];
            double[] values = _treatments[block];
            for (int place = 0; place < members.Length; place++)
            {
                int other = members[random.NextBelow(place + 1)];
                drawn[members[place]] = drawn[other];
                drawn[other] = values[place];
            }
        }

        groups.Spread(drawn, treatment);
    }

    public double[] Expected(Func<double, double> valueOf)
    {
        double[] expected = Array.ConvertAll(groups.Treatment, valueOf.Invoke);
        foreach (var (block, values) in blocks.Zip(_treatments))
        {
            double mean = values.Average(valueOf);
            Array.ForEach(block, group => expected[group] = mean);
        }

        return groups.Spread(expected);
    }

    public ILottery Holding(bool[] held) =>
        new PermutedLottery(
            groups,
            [
                .. blocks
                    .Select(block => Array.FindAll(block, group => !groups.IsHeld(group, held)))
                    .Where(block => block.Length > 0),
            ]
        );
}
