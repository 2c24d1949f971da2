using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Spillover.Files.Reading;

namespace Spillover.Files.Spss;

/// <summary>A system file's cases, unpacked into slots of eight bytes in the file's own byte order.</summary>
internal sealed class SpssCases
{
    private const int Slot = SpssVariable.SlotBytes;
    private const byte Padding = 0;
    private const byte End = 252;
    private const byte Literal = 253;
    private const byte Blanks = 254;
    private const byte Missing = 255;

    private readonly BinaryFile _file;
    private readonly SpssBlocks? _blocks;
    private readonly bool _compressed;
    private readonly ulong[] _meanings = new ulong[256];
    private readonly byte[] _buffer = new byte[1 << 16];
    private int _next;
    private int _available;
    private ulong _commands;
    private bool _ended;

    public SpssCases(BinaryFile file, SpssDictionary dictionary)
    {
        _file = file;
        _compressed = dictionary.Compression != SpssCompression.None;
        _blocks = dictionary.Compression == SpssCompression.Zlib ? new SpssBlocks(file) : null;
        for (int code = 1; code < End; code++)
            _meanings[code] = InFileOrder(code - dictionary.Bias);
        _meanings[Blanks] = 0x2020_2020_2020_2020;
        _meanings[Missing] = InFileOrder(dictionary.SystemMissing);
    }

    /// <summary>Fills as much as there are data for, and returns the number of bytes.</summary>
    [MethodImpl(Kernels.Hot)]
    public int Read(Span<byte> cases)
    {
        if (!_compressed)
            return ReadStored(cases);

        Span<ulong> slots = MemoryMarshal.Cast<byte, ulong>(cases);
        int filled = 0;
        while (filled < slots.Length && !_ended)
        {
            if (_commands == 0)
            {
                _ended = !TryNext(out _commands);
                continue;
            }

            byte code = (byte)_commands;
            _commands >>= 8;
            if (code == End)
            {
                _ended = true;
            }
            else if (code == Literal)
            {
                slots[filled++] = TryNext(out ulong literal)
                    ? literal
                    : throw new InvalidDataException("it ends within a case");
            }
            else if (code != Padding)
            {
                slots[filled++] = _meanings[code];
            }
        }
        return filled * Slot;
    }

    private ulong InFileOrder(double value)
    {
        ulong bits = BitConverter.DoubleToUInt64Bits(value);
        return _file.BigEndian ? BinaryPrimitives.ReverseEndianness(bits) : bits;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryNext(out ulong slot)
    {
        if (_next == _available)
        {
            _next = 0;
            _available = ReadStored(_buffer) / Slot * Slot;
        }
        bool found = _next < _available;
        slot = found ? BinaryPrimitives.ReadUInt64LittleEndian(_buffer.AsSpan(_next)) : 0;
        _next += found ? Slot : 0;
        return found;
    }

    private int ReadStored(Span<byte> bytes)
    {
        if (_blocks is not null)
            return _blocks.Read(bytes);
        int length = (int)Math.Min(bytes.Length, _file.Remaining);
        _file.Fill(bytes[..length]);
        return length;
    }
}
