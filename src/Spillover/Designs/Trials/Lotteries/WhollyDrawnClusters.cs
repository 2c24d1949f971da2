namespace Spillover.Designs.Trials.Lotteries;

/// <summary>Refuses a lottery of smaller groups where whole clusters were plainly drawn.</summary>
internal static class WhollyDrawnClusters
{
    // Threshold: Clusters that are all whole refute a lottery that would give that less often than this. It is small, since the
    // run is then refused.
    private const double LeastChance = 1e-6;

    public static void Refuse(Units units, AssignedGroups groups, ILottery lottery)
    {
        if (units.Roles.Cluster is [])
            return;
        double logChance = 0;
        var chancesOf = new Dictionary<double, double[]>();
        foreach (Cluster cluster in units.Data.Clusters)
        {
            int[] members = [.. units.Data.EligibleIn([cluster]).DistinctBy(unit => groups.Of[unit])];
            double[] values = FeatureMatrix.Gather(units.Treatment.Values, members);
            if (values is not [var first, _, ..])
                continue;
            if (values.ContainsAnyExcept(first))
                return;
            if (logChance > Math.Log(LeastChance) && !chancesOf.ContainsKey(first))
                chancesOf[first] = ChancesOf(lottery, first);
            logChance += members.Skip(1).Sum(unit => Math.Log(chancesOf.GetValueOrDefault(first)?[unit] ?? 1));
        }

        if (logChance < Math.Log(LeastChance))
        {
            string clusters = string.Join(',', units.Options.Cluster);
            throw new InputException(
                $"Within each {clusters.Quoted()} all have the same treatment, which this lottery could hardly have given. If whole clusters were drawn, say so with --assigned-by {clusters}."
            );
        }
    }

    /// <summary>By unit. A coin's expectation is of its treated side, so an untreated unit's chance is what that leaves.</summary>
    private static double[] ChancesOf(ILottery lottery, double value) =>
        value == 0
            ? Array.ConvertAll(lottery.Expected(own => own == 0 ? 0 : 1), chance => 1 - chance)
            : lottery.Expected(own => own == value ? 1 : 0);
}
