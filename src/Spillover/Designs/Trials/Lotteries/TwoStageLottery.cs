namespace Spillover.Designs.Trials.Lotteries;

/// <summary>
/// Arms dealt out among the clusters of each block, each with the share that it treated; and
/// then units within clusters.
/// </summary>
internal sealed class TwoStageLottery : ILottery
{
    private readonly AssignedGroups _assigned;
    private readonly int[][] _members;
    private readonly int[][] _blocks;
    private readonly double[][] _shares;
    private readonly bool _isByCoins;

    public TwoStageLottery(Units units, AssignedGroups assigned, Column arm, Assignment assignment)
    {
        ClusteredData data = units.Data;
        int[] armOf = ClusterLevel.Of(arm, data, "arm");
        int[] blockOf = units.Roles.Blocks is { } blocks
            ? ClusterLevel.Of(blocks, data, "block")
            : new int[armOf.Length];
        ILookup<int, int> members = assigned.ByBlock.SelectMany(block => block).ToLookup(assigned.ClusterOf);
        var shareOf = members
            .GroupBy(cluster => armOf[cluster.Key])
            .ToDictionary(
                clusters => clusters.Key,
                clusters => clusters.Average(cluster => cluster.Average(unit => assigned.Treatment[unit]))
            );
        _assigned = assigned;
        _members = Array.ConvertAll(data.Clusters, cluster => members[cluster.Index].ToArray());
        _blocks =
        [
            .. Enumerable.Range(0, armOf.Length).GroupBy(cluster => blockOf[cluster]).Select(block => block.ToArray()),
        ];
        _shares = Array.ConvertAll(_blocks, block =>
            block.Select(cluster => shareOf.GetValueOrDefault(armOf[cluster])).Order().ToArray()
        );
        _isByCoins =
            (assignment == Assignment.Auto ? CountDispersion.Of(data, armOf, null).Suggested : assignment)
            == Assignment.Bernoulli;
    }

    public void Draw(int redraw, RandomStream random, Span<double> treatment)
    {
        using var scratch = new Scratch();
        Span<double> drawn = scratch.Zeros(_assigned.Count).Span;
        foreach (var (block, shares) in _blocks.Zip(_shares))
        {
            foreach (var (cluster, place) in block.Zip(random.Permutation(block.Length)))
                Treat(_members[cluster], shares[place], random, drawn);
        }

        _assigned.Spread(drawn, treatment);
    }

    public double[] Expected(Func<double, double> valueOf)
    {
        double[] expected = new double[_assigned.Count];
        foreach (var (block, shares) in _blocks.Zip(_shares))
        {
            double mean = shares.Average() * valueOf(1);
            foreach (int unit in block.SelectMany(cluster => _members[cluster]))
                expected[unit] = mean;
        }

        return _assigned.Spread(expected);
    }

    /// <summary>
    /// Given each cluster's count too, under which all its patterns are equally likely.
    /// </summary>
    public ILottery? Holding(bool[] held) => new PermutedLottery(_assigned, _members).Holding(held);

    private void Treat(int[] members, double share, RandomStream random, Span<double> drawn)
    {
        // A count that is not whole is rounded at random, so that each unit's chance is the share.
        int left = (int)(share * members.Length + random.NextUniform());
        for (int place = 0; place < members.Length; place++)
        {
            if (_isByCoins ? random.NextUniform() < share : random.NextBelow(members.Length - place) < left)
            {
                drawn[members[place]] = 1;
                left--;
            }
        }
    }
}
