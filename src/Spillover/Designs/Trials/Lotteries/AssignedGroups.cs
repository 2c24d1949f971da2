using System.Runtime.CompilerServices;

namespace Spillover.Designs.Trials.Lotteries;

/// <summary>
/// What a lottery assigns as one: single units, or villages of them. A unit that is not
/// eligible is never treated.
/// </summary>
internal sealed class AssignedGroups
{
    // Threshold: A policy's errors are by block where blocks with fixed numbers tie clusters into so many sets. In fewer, each
    // cluster's tie to any other is slight.
    private const int FewestSets = 8;

    private readonly ClusteredData _data;
    private readonly int[] _firstUnits;
    private readonly string _name;

    /// <summary>The outcome, or else the first, tells apart units that nothing else does.</summary>
    public AssignedGroups(Units units, Column? outcome)
    {
        _data = units.Data;
        ColumnRoles roles = units.Roles;
        _name = string.Join('/', roles.AssignedBy.Select(column => column.Name));
        foreach (Column column in roles.AssignedBy.Append(roles.Blocks).OfType<Column>())
            RequireComplete(column);

        (Of, HasTies) = roles.AssignedBy is []
            ? EachUnit(units, outcome)
            : (Grouped(roles.AssignedBy, _data.SourceRows).Levels, false);
        _firstUnits = new int[Of.Max() + 1];
        Array.Fill(_firstUnits, -1);
        for (int unit = Of.Length - 1; unit >= 0; unit--)
        {
            if (_data.IsEligible(unit))
                _firstUnits[Of[unit]] = unit;
        }

        Treatment = Shared(units.Treatment.Values, roles.Treatment);
        BlockOfUnit = roles.Blocks is { } blocks
            ? ClusterKeys.Ranks(blocks, _data.SourceRows).Ranks
            : new int[Of.Length];
        double[] blockOf = Shared(Array.ConvertAll(BlockOfUnit, block => (double)block), roles.Blocks);
        ByBlock =
        [
            .. Enumerable
                .Range(0, Count)
                .Where(group => _firstUnits[group] >= 0)
                .GroupBy(group => blockOf[group])
                .Select(block => block.ToArray()),
        ];
    }

    /// <summary>Each unit's group.</summary>
    public int[] Of { get; }

    /// <summary>Whether some units have no id or place to tell them apart.</summary>
    public bool HasTies { get; }

    public int Count => _firstUnits.Length;

    /// <summary>By group, as it was assigned.</summary>
    public double[] Treatment { get; }

    public int[] BlockOfUnit { get; }

    /// <summary>The groups that could be treated, block by block.</summary>
    public int[][] ByBlock { get; }

    /// <summary>By group, a value that its eligible units must all have.</summary>
    public double[] Shared(double[] byUnit, Column? column)
    {
        double[] byGroup = Array.ConvertAll(_firstUnits, unit => unit < 0 ? 0 : byUnit[unit]);
        for (int unit = 0; unit < byUnit.Length; unit++)
        {
            if (_data.IsEligible(unit) && byUnit[unit] != byGroup[Of[unit]])
            {
                throw new InputException(
                    $"{column?.Name.Quoted()} differs between {Table.RowName(_data.SourceRows[_firstUnits[Of[unit]]])} and {Table.RowName(_data.SourceRows[unit])}, "
                        + $"which have the same {_name.Quoted()}. A lottery with that --assigned-by could not have given this. "
                        + "Correct the rows, name the units that could be treated with --eligible, or put the treatment taken in --received."
                );
            }
        }

        return byGroup;
    }

    [MethodImpl(Kernels.Hot)]
    public void Spread(ReadOnlySpan<double> byGroup, Span<double> byUnit)
    {
        int[] groups = Of;
        bool[]? eligible = _data.Eligible;
        for (int unit = 0; unit < groups.Length; unit++)
            byUnit[unit] = eligible is null || eligible[unit] ? byGroup[groups[unit]] : 0;
    }

    public double[] Spread(double[] byGroup)
    {
        double[] byUnit = new double[Of.Length];
        Spread(byGroup, byUnit);
        return byUnit;
    }

    public bool IsHeld(int group, bool[] heldUnits) => _firstUnits[group] < 0 || heldUnits[_firstUnits[group]];

    public int ClusterOf(int group) => _data.ClusterOf[_firstUnits[group]];

    /// <summary>The groups numbered cluster by cluster; null unless each lies in one, and some cluster has several.</summary>
    public int[]? WithinClusters()
    {
        (int Cluster, int Group)[] pairs = [.. _data.ClusterOf.Zip(Of).Distinct().Order()];
        if (pairs.Length > Count || Count == _data.Clusters.Length)
            return null;
        int[] numbers = new int[Count];
        foreach (var (number, pair) in pairs.Index())
            numbers[pair.Group] = number;
        return FeatureMatrix.Gather(numbers, Of);
    }

    /// <summary>Each cluster's set of those that blocks join; null if they join none, or nearly all.</summary>
    public int[]? ClustersSharingBlocks()
    {
        int[] roots = Graph.ComponentRoots(
            _data.Clusters.Length,
            ByBlock.SelectMany(block => block.Select(group => (ClusterOf(group), ClusterOf(block[0]))))
        );
        int[] sets = [.. roots.Distinct().Order()];
        return sets.Length >= FewestSets && sets.Length < roots.Length
            ? Array.ConvertAll(roots, root => Array.BinarySearch(sets, root))
            : null;
    }

    private void RequireComplete(Column column)
    {
        if (Array.FindAll(_data.SourceRows, column.IsMissing) is [_, ..] gaps)
        {
            throw new InputException(
                $"{column.Name.Quoted()} is missing in {Table.RowName(gaps.Min())}, and the lottery needs it for every unit. Fill it in, or leave such rows out with --where."
            );
        }
    }

    /// <summary>
    /// In the order of their clusters, ids or places, and else at random. The units' own order follows their treatments and outcomes,
    /// and so may that of the rows.
    /// </summary>
    private (int[] Numbers, bool HasTies) EachUnit(Units units, Column? outcome)
    {
        int[] sorted = outcome is null
            ? Kernels.Sequence(_data.UnitCount)
            : units.Order.ForTraining(outcome)(Kernels.Sequence(_data.UnitCount));
        int[] shuffle = new RandomStream(RandomStream.Derive((ulong)units.Options.Seed, "units")).Permutation(
            sorted.Length
        );
        var (levels, places) = Grouped(
            [
                .. units
                    .Roles.Cluster.Concat(units.Roles.Places)
                    .Where(column => !Array.Exists(_data.SourceRows, column.IsMissing)),
            ],
            Array.ConvertAll(shuffle, place => _data.SourceRows[sorted[place]])
        );
        return (places, levels.Max() + 1 < levels.Length);
    }

    private (int[] Levels, int[] Places) Grouped(Column[] keys, int[] inOrder)
    {
        var (rows, _, starts) = ClusterKeys.Group(keys, inOrder);
        int[] levels = new int[_data.Table.RowCount];
        int[] places = new int[levels.Length];
        for (int level = 0; level + 1 < starts.Length; level++)
        {
            for (int place = starts[level]; place < starts[level + 1]; place++)
                (levels[rows[place]], places[rows[place]]) = (level, place);
        }

        return (FeatureMatrix.Gather(levels, _data.SourceRows), FeatureMatrix.Gather(places, _data.SourceRows));
    }
}
