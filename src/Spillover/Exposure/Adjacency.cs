using Spillover.Data;

namespace Spillover.Exposure;

/// <summary>Each unit's neighbours, in order, by their places within its cluster.</summary>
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

    public static long Pair(int unit, int neighbour) => ((long)unit << 32) | (uint)neighbour;

    public static (int Unit, int Neighbour) Ends(long pair) => ((int)(pair >> 32), (int)pair);

    public ReadOnlySpan<int> Of(int unit) => _members.AsSpan(_starts[unit], _starts[unit + 1] - _starts[unit]);
}
