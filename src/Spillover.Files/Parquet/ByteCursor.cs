using System.Buffers.Binary;

namespace Spillover.Files.Parquet;

/// <summary>Reads through some bytes, and takes running out of them for damage.</summary>
internal sealed class ByteCursor(ReadOnlyMemory<byte> bytes)
{
    private ReadOnlyMemory<byte> _left = bytes;

    public int Remaining => _left.Length;

    public ReadOnlyMemory<byte> Take(long length)
    {
        if (length < 0 || length > _left.Length)
            throw new InvalidDataException("a part of it is shorter than it claims");
        ReadOnlyMemory<byte> taken = _left[..(int)length];
        _left = _left[(int)length..];
        return taken;
    }

    public byte Byte() => Take(1).Span[0];

    /// <summary>Bytes that follow their own length.</summary>
    public ReadOnlyMemory<byte> Counted() => Take(BinaryPrimitives.ReadInt32LittleEndian(Take(sizeof(int)).Span));

    /// <summary>Seven bits to a byte, least significant first.</summary>
    public long Varint()
    {
        long value = 0;
        for (int shift = 0; shift < 64; shift += 7)
        {
            byte next = Byte();
            value |= (long)(next & 0x7F) << shift;
            if (next < 0x80)
                return value;
        }
        throw new InvalidDataException("a number has too many bytes");
    }

    public long ZigZag()
    {
        long folded = Varint();
        return (folded >>> 1) ^ -(folded & 1);
    }
}
