namespace Spillover.Estimators.Regression.Redraws;

/// <summary>
/// Splits what was assigned in two, so that many links cross. Each in turn joins the side on
/// which it has fewer neighbours so far. The rule sees no treatment, outcome or seed.
/// </summary>
internal static class HeldHalf
{
    /// <summary>By unit. Those that cannot be treated lose nothing by being held.</summary>
    public static bool[] Of(ClusteredData data, INeighbourhood neighbourhood, int[] groupOf)
    {
        int[] sides = new int[groupOf.Max() + 1];

        // By group, the sides of the earlier groups that name it; and by cluster, those of its units so far.
        int[] namedBy = new int[sides.Length];
        int[] inCluster = new int[data.Clusters.Length];
        int balance = 0;
        foreach (
            IGrouping<int, int> group in Enumerable
                .Range(0, groupOf.Length)
                .GroupBy(unit => groupOf[unit])
                .OrderBy(group => group.Key)
        )
        {
            int[] named = neighbourhood is LinkedUnits linked
                ?
                [
                    .. group.SelectMany(unit =>
                        linked.Links.Of(unit).ToArray().Select(member => groupOf[linked.Starts[unit] + member])
                    ),
                ]
                : [];
            int pull =
                neighbourhood is LinkedUnits
                    ? namedBy[group.Key] + named.Sum(other => sides[other])
                    : group.Sum(unit => inCluster[data.ClusterOf[unit]]);
            int side = !group.Any(data.IsEligible) || (pull == 0 ? balance : pull) <= 0 ? 1 : -1;
            sides[group.Key] = side;
            balance += side;
            foreach (int other in named)
                namedBy[other] += side;
            foreach (int unit in group)
                inCluster[data.ClusterOf[unit]] += side;
        }

        return Array.ConvertAll(groupOf, group => sides[group] > 0);
    }
}
