namespace Spillover.Designs.Trials;

/// <summary>
/// Clusters that were randomised to arms within blocks. The frame's strata are the cells, numbered block by
/// block.
/// </summary>
internal sealed record RandomisedBlocks(SamplingFrame? Frame, int Arms) : VarianceRule(Frame)
{
    public SamplingFrame Cells => Frame!;

    public override IPooling Pooling(int[] folds, int population) => new BlockedPooling(this, population);
}
