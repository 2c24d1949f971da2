using System.Buffers;
using System.Numerics;

namespace Spillover.Estimators.Regression.Redraws;

/// <summary>Lends columns that hold one redraw in each lane of a vector.</summary>
internal sealed class LaneStore : IDisposable
{
    private readonly List<Vector<double>[]> _lent = [];

    /// <summary>It holds whatever its last user left, and may be longer than was asked.</summary>
    public Vector<double>[] Rent(int length)
    {
        _lent.Add(ArrayPool<Vector<double>>.Shared.Rent(length));
        return _lent[^1];
    }

    public void Dispose() => _lent.ForEach(column => ArrayPool<Vector<double>>.Shared.Return(column));
}
