namespace Spillover.Policies;

/// <summary>A family of ways to allocate treatment in a cluster, indexed by one number.</summary>
/// <remarks>
/// Derive from this for any policy, given Q and φ: small clusters are then enumerated and large ones subsampled.
/// A policy that treats units independently gets exact sums by deriving from <see cref="IndependentPolicy"/>.
/// One instance is called from several threads at once.
/// </remarks>
public abstract class Policy(string name)
{
    /// <summary>The name in results, with any options.</summary>
    public string Name => name;

    /// <summary>
    /// The columns that the policy reads through <see cref="Cluster.Values"/>, so that they are loaded.
    /// </summary>
    public virtual IReadOnlyList<string> Columns => [];

    internal bool IsBuiltIn => GetType().Assembly == typeof(Policy).Assembly;

    internal virtual PolicyTraits Traits => new("parameter", PolicyAxis.Linear, $"{Name} is at {{value}}");

    /// <summary>The reference if none is given, where the family has a natural one.</summary>
    internal virtual double? NaturalReference => null;

    /// <summary>
    /// The policy's law in one cluster. It may depend on the covariates and on the fitted treatment law.
    /// </summary>
    public abstract Allocation Allocate(double parameter, Cluster cluster, ClusterNuisance nuisance);

    /// <summary>Refuses a value outside the family's range.</summary>
    internal virtual void Check(double parameter) { }

    /// <summary>Refuses values that have no meaning where the outcome is a proportion.</summary>
    internal virtual void CheckForBinaryOutcome(IReadOnlyList<double> values) { }

    /// <summary>The policy made ready for one data set, with its expressions evaluated and checked.</summary>
    internal virtual Policy Bind(ClusteredData data, IReadOnlyList<double> values) => this;

    /// <summary>What there is to say of how the policy reads this table.</summary>
    internal virtual Notice? Remark(Table table) => null;

    private protected void RequireFraction(double parameter, string meaning)
    {
        if (parameter is not (>= 0 and <= 1))
        {
            throw new InputException(
                $"{Name} takes {meaning}, from 0 to 1, but {parameter.Exact()} was given. Write 30% as 0.3."
            );
        }
    }
}

internal enum PolicyAxis
{
    Linear,
    Log,
    Steps,
}

/// <summary>
/// How to present a family. In the clause, {value} and {percent} stand for the parameter and {treatment} for the
/// column.
/// </summary>
internal sealed record PolicyTraits(string ParameterName, PolicyAxis Axis, string Clause);
