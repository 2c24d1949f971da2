namespace Spillover.Model.Policies;

/// <summary>The cluster multiplicative shift: a targeted unit's chance of going untreated is multiplied by λ.</summary>
internal sealed class MultiplicativeShiftPolicy(UnitExpression target) : IndependentPolicy("cms" + target.Suffix)
{
    public override IReadOnlyList<string> Columns => target.Columns;

    internal override PolicyTraits Traits =>
        new(
            "multiplier λ of going untreated",
            PolicyAxis.Linear,
            "the chance of going without {treatment} were multiplied by {value}"
                + (target.Formula is null ? "" : $" where {target.Formula.Text} holds")
        );

    internal override double? NaturalReference => 1;

    public override (double Probability, double Derivative) Shift(
        double parameter,
        double propensity,
        Cluster cluster,
        int unit
    ) => target.At(cluster, unit) == 1 ? (1 - parameter + parameter * propensity, parameter) : (propensity, 1);

    internal override void Check(double parameter) =>
        RequireFraction(parameter, "a multiplier of the chance of going untreated");

    internal override Policy Bind(ClusteredData data, IReadOnlyList<double> values) =>
        new MultiplicativeShiftPolicy(
            target.Bind(
                data,
                value => value is 0 or 1,
                "It must be yes or no; write a comparison, such as target=age>60."
            )
        );

    internal override Notice? Remark(Table table) => target.Remark(table);
}
