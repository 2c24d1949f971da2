namespace Spillover.Model.Policies;

/// <summary>One policy at one value.</summary>
internal sealed record PolicyPoint(Policy Policy, double Parameter);

/// <summary>All the policy values of a run, in the order of its results, bound to its data.</summary>
internal sealed record PolicySet(GridDescription[] Descriptions, PolicyPoint[] Points, Messages Messages)
{
    public static PolicySet Of(IReadOnlyList<PolicyGrid> given, ClusteredData data)
    {
        PolicyGrid[] grids = [.. given.GroupBy(grid => grid.Policy.Name).Select(Join)];

        return new PolicySet(
            Array.ConvertAll(grids, grid => new GridDescription(
                grid.Policy.Name,
                grid.Values,
                grid.Reference,
                grid.Policy.Traits
            )),
            [
                .. from grid in grids
                let bound = grid.Policy.Bind(data, grid.Values)
                from value in grid.Values
                select new PolicyPoint(bound, value),
            ],
            Messages.Noticing(grids.Select(grid => grid.Policy.Remark(data.Table)))
        );
    }

    /// <summary>Grids of one name share their rows in the results, so they become one grid.</summary>
    private static PolicyGrid Join(IGrouping<string, PolicyGrid> grids)
    {
        PolicyGrid first = grids.First();
        if (grids.Count() == 1)
            return first;
        double[] references = [.. grids.Select(grid => grid.GivenReference).OfType<double>().Distinct()];
        bool sameFamily = grids.All(grid =>
            grid.Policy == first.Policy || (grid.Policy.IsBuiltIn && first.Policy.IsBuiltIn)
        );
        if (!sameFamily)
            throw new InputException($"Two policies are named {grids.Key.Quoted()}. Give each a name of its own.");
        if (references.Length > 1)
        {
            throw new InputException(
                $"The policy {grids.Key} is given with two references. Give one, and "
                    + "use 'spillover contrast' for other pairs."
            );
        }

        return new PolicyGrid(
            first.Policy,
            grids.SelectMany(grid => grid.Values),
            references is [var reference] ? reference : first.Reference
        );
    }
}
