using Spillover.Exposure;

namespace Spillover.Shapes;

/// <summary>No assumption: the weight is the ratio of the chances of the whole pattern of treatments.</summary>
internal sealed class AnyShape : IShape
{
    public static AnyShape Instance { get; } = new();

    public void Evaluate(TabulatedCluster cluster, IPolicyLaw law, UnitValues units)
    {
        units.ShareTreated = law.ShareTreated;
        if (cluster.Table is { } table)
            law.PlugIn(table, units.Influence, units.OnlyMeanMatters);
        else
            Array.Clear(units.Influence);

        if (cluster.Residuals is not { } residuals)
            return;
        law.PatternWeights(units.Weights);
        units.AddWeighted(residuals);
    }
}
