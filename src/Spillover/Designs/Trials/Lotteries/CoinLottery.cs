namespace Spillover.Designs.Trials.Lotteries;

/// <summary>A coin for each group, with its own chance.</summary>
internal sealed class CoinLottery(AssignedGroups groups, double[] chances) : ILottery
{
    public bool IsIndependent => groups.Count == groups.Of.Length;

    /// <summary>Each group's chance is the share treated in its block.</summary>
    public static CoinLottery ByBlock(AssignedGroups groups)
    {
        double[] chances = new double[groups.Count];
        foreach (int[] block in groups.ByBlock)
        {
            double share = block.Average(group => groups.Treatment[group]);
            Array.ForEach(block, group => chances[group] = share);
        }

        return new CoinLottery(groups, chances);
    }

    public void Draw(int redraw, RandomStream random, Span<double> treatment)
    {
        using var scratch = new Scratch();
        Span<double> drawn = scratch.Unset(chances.Length).Span;
        random.FillCoins(chances, drawn);
        groups.Spread(drawn, treatment);
    }

    public double[] Expected(Func<double, double> valueOf) =>
        groups.Spread(Array.ConvertAll(chances, chance => chance * valueOf(1)));

    public ILottery Holding(bool[] held) =>
        new CoinLottery(
            groups,
            [.. chances.Select((chance, group) => groups.IsHeld(group, held) ? groups.Treatment[group] : chance)]
        );
}
