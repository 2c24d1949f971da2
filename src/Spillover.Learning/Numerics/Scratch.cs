using System.Buffers;
using System.Runtime.CompilerServices;

namespace Spillover.Learning.Numerics;

/// <summary>
/// Lends working arrays until it is disposed of. Touching fresh memory costs more than the arithmetic done in it.
/// </summary>
internal sealed class Scratch : IDisposable
{
    private const int LineValues = 8;

    private readonly List<double[]> _lent = [];

    public Memory<double> Zeros(int length)
    {
        Memory<double> values = Unset(length);
        values.Span.Clear();
        return values;
    }

    public Memory<double> Copy(ReadOnlySpan<double> source)
    {
        Memory<double> values = Unset(source.Length);
        source.CopyTo(values.Span);
        return values;
    }

    /// <summary>Holds whatever its last user left. It starts on a cache line, so that no vector straddles two.</summary>
    public Memory<double> Unset(int length)
    {
        double[] array = ArrayPool<double>.Shared.Rent(length + LineValues);
        _lent.Add(array);
        nint address = Unsafe.ByteOffset(ref Unsafe.NullRef<double>(), ref array[0]);
        return array.AsMemory((int)(-address / sizeof(double) & (LineValues - 1)), length);
    }

    public void Dispose()
    {
        _lent.ForEach(array => ArrayPool<double>.Shared.Return(array));
        _lent.Clear();
    }
}
