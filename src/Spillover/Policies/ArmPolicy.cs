using Spillover.Data;
using Spillover.Nuisance;

namespace Spillover.Policies;

/// <summary>
/// Every cluster is given one arm of a trial. Its values come from the data, and its law from the design.
/// </summary>
internal sealed class ArmPolicy(string? reference) : Policy(Family)
{
    public const string Family = "arm";

    /// <summary>As the user wrote it: an arm's value, name or rank.</summary>
    public string? Reference => reference;

    internal override PolicyTraits Traits =>
        new("the trial's arm", PolicyAxis.Linear, "every cluster were given arm {value}");

    public static PolicyGrid Parse(string text, List<string> parts)
    {
        string? reference = parts switch
        {
            [_] => null,
            [_, var option] when option.StartsWith("ref=", StringComparison.OrdinalIgnoreCase) => option[4..]
                .Trim()
                .Trim('\'', '"'),
            _ => throw new InputException(
                $"The policy {text.Quoted()} takes its values from --arm. Write arm, or arm:ref=VALUE."
            ),
        };
        return new PolicyGrid(new ArmPolicy(reference), [0]) { Text = text };
    }

    public override Allocation Allocate(double parameter, Cluster cluster, ClusterNuisance nuisance) =>
        throw new NotSupportedException("An arm's law is known only through the clusters that were given it.");
}
