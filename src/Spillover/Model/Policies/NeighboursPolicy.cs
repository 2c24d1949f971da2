namespace Spillover.Model.Policies;

/// <summary>
/// The exposure mapping of Aronow and Samii: none of a unit's neighbours is treated, or at least so many are, with uptake
/// otherwise as it is.
/// </summary>
internal sealed class NeighboursPolicy() : Policy("neighbours"), IExactPolicy
{
    internal override PolicyTraits Traits =>
        new(
            "least number of neighbours treated",
            PolicyAxis.Linear,
            "{least} of each unit's neighbours had {treatment}"
        );

    internal override double? NaturalReference => 0;

    /// <summary>The units with enough eligible neighbours for every value of this policy; null if it is not among these.</summary>
    public static bool[]? Reached(IEnumerable<PolicyGrid> grids, ClusteredData data, INeighbourhood neighbourhood)
    {
        if (
            grids.Where(grid => grid.Policy is NeighboursPolicy).SelectMany(grid => grid.Values).ToArray()
            is not [_, ..] values
        )
        {
            return null;
        }
        double least = Math.Max(1, values.Max());
        double[] eligible = Arrays.Of(data.UnitCount, unit => data.IsEligible(unit) ? 1.0 : 0);
        return Array.ConvertAll(neighbourhood.Totals(eligible), count => count > least - 0.5);
    }

    public override Allocation Allocate(double parameter, Cluster cluster, ClusterNuisance nuisance) =>
        throw new InputException(
            "The policy neighbours gives each unit a law of its own, and so needs the efficient estimator's exact sums."
        );

    public IPolicyLaw Law(double parameter, TabulatedCluster cluster) =>
        new NeighbourCountSums(cluster.Exposures, (int)parameter);

    internal override void Check(double parameter)
    {
        if (!double.IsInteger(parameter) || parameter is < 0 or > Limits.Neighbours)
        {
            throw new InputException(
                $"neighbours takes a number of treated neighbours, but {parameter.Exact()} was given. Try neighbours:0,1."
            );
        }
    }
}
