namespace Spillover.Model.Shapes;

/// <summary>
/// Assumes what the outcome model already does, so the weight need only be the ratio of the chances of the exposure.
/// </summary>
internal sealed class ShareShape : AnyShape
{
    public override Shape Kind => Shape.Share;

    public override string Name => "share";

    public override string Assumption => "only through the share of them that is treated";

    protected override void Weigh(IPolicyLaw law, Span<Means> weights) => law.CountWeights(weights);
}
