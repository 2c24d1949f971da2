using Spillover.Data;
using Spillover.Policies;

namespace Spillover.Examples;

/// <summary>A campaign that reaches a share of rural units, and treats those it reaches.</summary>
public sealed class RuralCampaign() : IndependentPolicy("rural-campaign")
{
    public override IReadOnlyList<string> Columns => ["urban"];

    public override (double Probability, double Derivative) Shift(
        double parameter,
        double propensity,
        Cluster cluster,
        int unit
    )
    {
        double reached = cluster.Values("urban")[unit] == 0 ? parameter : 0;
        return (reached + (1 - reached) * propensity, 1 - reached);
    }
}
