using System.Runtime.CompilerServices;

namespace Spillover.Files.Reading;

/// <summary>A list that grows by blocks, so that a large column never needs twice its size while it is read.</summary>
internal sealed class BlockList<T>
    where T : unmanaged
{
    private const int LargestBlock = 1 << 17;
    private readonly List<T[]> _full = [];
    private T[] _block = new T[16];
    private int _used,
        _before;

    public int Count => _before + _used;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(T value)
    {
        if (_used == _block.Length)
            Grow();
        _block[_used++] = value;
    }

    /// <summary>The values, which the list then lets go of.</summary>
    public T[] Take()
    {
        T[] all = GC.AllocateUninitializedArray<T>(Count);
        int offset = 0;
        foreach (T[] block in _full)
        {
            block.CopyTo(all, offset);
            offset += block.Length;
        }
        _block.AsSpan(0, _used).CopyTo(all.AsSpan(offset));
        _full.Clear();
        _block = [];
        _used = 0;
        _before = 0;
        return all;
    }

    private void Grow()
    {
        _full.Add(_block);
        _before = Count;
        _used = 0;
        _block = GC.AllocateUninitializedArray<T>(Math.Clamp(_before, 16, LargestBlock));
    }
}
