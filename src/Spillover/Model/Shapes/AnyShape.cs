namespace Spillover.Model.Shapes;

/// <summary>No assumption: the weight is the ratio of the chances of the whole pattern of treatments.</summary>
internal class AnyShape : IShape
{
    public static AnyShape Instance { get; } = new();

    public virtual Shape Kind => Shape.Any;

    public virtual string Name => "any";

    public virtual string Assumption => "in any way";

    public bool Extrapolates => false;

    public void Evaluate(TabulatedCluster cluster, IPolicyLaw law, UnitValues units)
    {
        units.ShareTreated = law.ShareTreated;
        if (cluster.Table is { } table)
            law.PlugIn(table, units.Influence, units.OnlyMeanMatters);
        else
            Array.Clear(units.Influence);

        if (cluster.Residuals is not { } residuals)
            return;
        Weigh(law, units.Weights);
        units.AddWeighted(residuals);
    }

    protected virtual void Weigh(IPolicyLaw law, Span<Means> weights) => law.PatternWeights(weights);
}
