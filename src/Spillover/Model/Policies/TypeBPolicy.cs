namespace Spillover.Model.Policies;

/// <summary>Type B: every unit is treated with probability α, times its scale.</summary>
internal sealed class TypeBPolicy(UnitExpression scale) : IndependentPolicy("typeb" + scale.Suffix)
{
    public override IReadOnlyList<string> Columns => scale.Columns;

    internal override PolicyTraits Traits =>
        new(
            "probability of treatment α",
            PolicyAxis.Linear,
            "each unit got {treatment} with probability {percent}"
                + (scale.Formula is null ? "" : $" × ({scale.Formula.Text})")
        );

    public override (double Probability, double Derivative) Shift(
        double parameter,
        double propensity,
        Cluster cluster,
        int unit
    ) => (Math.Min(1, parameter * scale.At(cluster, unit)), 0);

    internal override void Check(double parameter) => RequireFraction(parameter, "a probability of treatment");

    // The allowance is for rounding only, as in 0.1 × 10.
    internal override Policy Bind(ClusteredData data, IReadOnlyList<double> values) =>
        new TypeBPolicy(
            scale.Bind(
                data,
                value => value >= 0 && value * values[^1] <= 1 + 1e-12,
                $"Times {values[^1].Exact()} it must be a probability, from 0 to 1; bound it with min() or max()."
            )
        );

    internal override Notice? Remark(Table table) => scale.Remark(table);
}
