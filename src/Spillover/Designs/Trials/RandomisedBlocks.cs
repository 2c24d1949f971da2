namespace Spillover.Designs.Trials;

/// <summary>
/// Clusters that were randomised to arms within blocks. The frame's strata are the cells, numbered block by
/// block.
/// </summary>
internal sealed record RandomisedBlocks(SamplingFrame? Frame, int Arms) : VarianceRule(Frame)
{
    public SamplingFrame Cells => Frame!;

    /// <summary>How a row is centred depends on its two arms, so the clusters' sums and cells are kept.</summary>
    public override (VarianceRule Rule, Shuffle Order)? Shuffled(RandomStream secret)
    {
        var order = new Shuffle(secret.Permutation(Cells.Strata.Length));
        int[] blocks = secret.Permutation(Cells.Strata.Max() / Arms + 1);
        int[] cells = Array.ConvertAll(Cells.Strata, cell => blocks[cell / Arms] * Arms + cell % Arms);
        return (
            this with
            {
                Frame = Cells with
                {
                    Strata = order.Of(cells),
                    Totals = Array.ConvertAll(Cells.Totals, totals => order.Of(totals)),
                },
            },
            order
        );
    }

    public override IPooling Pooling(int[] folds, int population) => new BlockedPooling(this, population);
}
