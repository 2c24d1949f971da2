namespace Spillover.Model.Policies;

/// <summary>
/// The cluster incremental propensity score policy: every unit's odds of treatment are multiplied by δ, times its
/// scale.
/// </summary>
internal sealed class OddsShiftPolicy(UnitExpression scale) : IndependentPolicy("cips" + scale.Suffix)
{
    private const double Extreme = 1e12;

    public override IReadOnlyList<string> Columns => scale.Columns;

    internal override PolicyTraits Traits =>
        new(
            "odds multiplier δ",
            PolicyAxis.Log,
            "everyone's odds of {treatment} were multiplied by {value}"
                + (scale.Formula is null ? "" : $" × ({scale.Formula.Text})")
        );

    internal override double? NaturalReference => 1;

    public override (double Probability, double Derivative) Shift(
        double parameter,
        double propensity,
        Cluster cluster,
        int unit
    )
    {
        double multiplier = parameter * scale.At(cluster, unit),
            total = multiplier * propensity + (1 - propensity);
        return (multiplier * propensity / total, multiplier / (total * total));
    }

    internal override void Check(double parameter)
    {
        if (!IsMultiplier(parameter))
        {
            throw new InputException(
                $"{Name} takes a multiplier of the odds, above 0 (from 1e-12 to 1e12), but "
                    + $"{parameter.Exact()} was given. Try cips:0.5..2."
            );
        }
    }

    internal override Policy Bind(ClusteredData data, IReadOnlyList<double> values) =>
        new OddsShiftPolicy(
            scale.Bind(data, IsMultiplier, "It multiplies the odds, so it must be above 0 and finite.")
        );

    private static bool IsMultiplier(double value) => value is >= 1 / Extreme and <= Extreme;

    internal override Notice? Remark(Table table) => scale.Remark(table);
}
