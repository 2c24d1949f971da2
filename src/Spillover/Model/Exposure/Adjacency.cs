namespace Spillover.Model.Exposure;

/// <summary>Each unit's neighbours, in order, by their places from the start of its cluster, which may lead outside it.</summary>
internal sealed class Adjacency
{
    private readonly int[] _starts;
    private readonly int[] _members;

    /// <summary>From pairs made by <see cref="Pair"/>, which must be sorted and distinct.</summary>
    public Adjacency(ClusteredData data, ReadOnlySpan<long> pairs)
    {
        _starts = new int[data.UnitCount + 1];
        _members = new int[pairs.Length];
        for (int link = 0; link < pairs.Length; link++)
        {
            var (unit, neighbour) = Ends(pairs[link]);
            _starts[unit + 1]++;
            _members[link] = neighbour - data.Clusters[data.ClusterOf[unit]].Start;
        }

        for (int unit = 0; unit < data.UnitCount; unit++)
            _starts[unit + 1] += _starts[unit];
    }

    public int LinkCount => _members.Length;

    /// <summary>By link, how many times the neighbour counts; null if each counts once.</summary>
    public int[]? Strengths { get; init; }

    /// <summary>By link, its weight as it was given; null if there are none.</summary>
    public double[]? Weights { get; init; }

    /// <summary>The place of a unit's first link among all.</summary>
    public int First(int unit) => _starts[unit];

    public static long Pair(int unit, int neighbour) => ((long)unit << 32) | (uint)neighbour;

    public static (int Unit, int Neighbour) Ends(long pair) => ((int)(pair >> 32), (int)pair);

    public ReadOnlySpan<int> Of(int unit) => _members.AsSpan(_starts[unit], _starts[unit + 1] - _starts[unit]);

    public ReadOnlySpan<int> StrengthsOf(int unit) =>
        Strengths is null ? [] : Strengths.AsSpan(_starts[unit].._starts[unit + 1]);

    /// <summary>The count of a unit's neighbours if all are treated.</summary>
    public int Total(int unit)
    {
        int total = Strengths is null ? Of(unit).Length : 0;
        foreach (int strength in StrengthsOf(unit))
            total += strength;
        return total;
    }
}
