using System.Runtime.CompilerServices;

namespace Spillover.Designs.Trials.Lotteries;

/// <summary>
/// What a lottery assigns as one: single units, or villages of them. A unit that is not
/// eligible is never treated.
/// </summary>
internal sealed class AssignedGroups
{
    private readonly ClusteredData _data;
    private readonly int[] _firstUnits;
    private readonly string _name;

    public AssignedGroups(Units units)
    {
        _data = units.Data;
        ColumnRoles roles = units.Roles;
        _name = string.Join('/', roles.AssignedBy.Select(column => column.Name));
        foreach (Column column in roles.AssignedBy.Append(roles.Blocks).OfType<Column>())
            RequireComplete(column);

        Of = roles.AssignedBy is [] ? EachUnit(roles) : Grouped(roles.AssignedBy).Levels;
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
    /// In the order of their ids or places, and else of their rows. The units' own order follows
    /// their treatments and outcomes.
    /// </summary>
    private int[] EachUnit(ColumnRoles roles) =>
        Grouped([
            .. roles.Cluster.Concat(roles.Places).Where(column => !Array.Exists(_data.SourceRows, column.IsMissing)),
        ]).Places;

    private (int[] Levels, int[] Places) Grouped(Column[] keys)
    {
        var (rows, _, starts) = ClusterKeys.Group(keys, [.. _data.SourceRows.Order()]);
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
