namespace Spillover.Data;

/// <summary>One cluster's units, in an order that does not depend on the table's.</summary>
public sealed class Cluster
{
    private readonly ClusteredData _data;
    private double[] _outcomes = [];

    internal Cluster(ClusteredData data, int index, int start, int size) =>
        (_data, Index, Start, Size) = (data, index, start, size);

    /// <summary>The cluster's id, with the parts of a compound key joined by '/'.</summary>
    public string Id => _data.Ids[Index];

    /// <summary>The number of units.</summary>
    public int Size { get; }

    /// <summary>Each unit's observed treatment, 0 or 1.</summary>
    public ReadOnlySpan<int> Treatment => _data.Treatment.Length == 0 ? [] : _data.Treatment.AsSpan(Start, Size);

    /// <summary>Each unit's outcome; NaN where it is missing.</summary>
    public ReadOnlySpan<double> Outcome => _outcomes.Length == 0 ? [] : _outcomes.AsSpan(Start, Size);

    internal ClusteredData Data => _data;

    internal int Index { get; }

    internal int Start { get; }

    internal int TreatedCount => Treatment.Count(1);

    internal int EligibleCount => _data.Eligible?.AsSpan(Start, Size).Count(true) ?? Size;

    internal int MeasuredCount => _data.Measured?.AsSpan(Start, Size).Count(true) ?? Size;

    /// <summary>Each unit's value in a numeric or yes/no column of the table; NaN where it is missing.</summary>
    /// <exception cref="InputException">There is no such column, or it holds other text.</exception>
    public ReadOnlySpan<double> Values(string column) => _data.Values(column).AsSpan(Start, Size);

    /// <summary>The cluster as a user's model or policy sees it, with one of the study's outcomes.</summary>
    internal Cluster WithOutcome(double[] byUnit) => new(_data, Index, Start, Size) { _outcomes = byUnit };

    internal bool IsEligible(int unit) => _data.IsEligible(Start + unit);

    internal bool IsMeasured(int unit) => _data.IsMeasured(Start + unit);
}
