using System.IO.Compression;
using Spillover.Files.Reading;

namespace Spillover.Files.Spss;

/// <summary>The zlib blocks of a .zsav file, as one run of bytes.</summary>
internal sealed class SpssBlocks
{
    private const int EntryBytes = 24;
    private const int LargestBlock = 1 << 24;

    private readonly BinaryFile _file;
    private readonly Queue<(long Start, int Unpacked, int Packed)> _blocks = [];
    private byte[] _buffer = [];
    private ReadOnlyMemory<byte> _left;

    public SpssBlocks(BinaryFile file)
    {
        _file = file;
        file.Skip(sizeof(long));
        file.Position = file.Unsigned(sizeof(long));
        file.Skip(2 * sizeof(long) + sizeof(int));
        int count = file.Int32();
        file.Require((long)count * EntryBytes);
        long total = 0;
        for (int k = 0; k < count; k++)
        {
            file.Skip(sizeof(long));
            (long Start, int Unpacked, int Packed) block = (file.Unsigned(sizeof(long)), file.Int32(), file.Int32());
            if (block.Unpacked is < 0 or > LargestBlock || block.Packed is < 0 or > LargestBlock)
                throw new InvalidDataException("a compressed block has no valid size");
            total += block.Unpacked;
            _blocks.Enqueue(block);
        }

        if (total > Limits.UnpackedBytes)
        {
            throw new InputException(
                $"The data take more than {Limits.UnpackedBytes >> 30} GB when "
                    + "unpacked. Save them as .sav, or with fewer columns."
            );
        }
    }

    public int Read(Span<byte> bytes)
    {
        int filled = 0;
        while (filled < bytes.Length && (!_left.IsEmpty || UnpackNext()))
        {
            int length = Math.Min(bytes.Length - filled, _left.Length);
            _left.Span[..length].CopyTo(bytes[filled..]);
            _left = _left[length..];
            filled += length;
        }
        return filled;
    }

    private bool UnpackNext()
    {
        if (!_blocks.TryDequeue(out var block))
            return false;

        _file.Position = block.Start;
        using var zlib = new ZLibStream(new MemoryStream(_file.Bytes(block.Packed)), CompressionMode.Decompress);

        // Asking for a byte too many makes zlib reach its checksum.
        _buffer = _buffer.Length > block.Unpacked ? _buffer : new byte[block.Unpacked + 1];
        int length = FileErrors.AsDamage(() => zlib.ReadAtLeast(_buffer, _buffer.Length, throwOnEndOfStream: false));
        _left =
            length == block.Unpacked
                ? _buffer.AsMemory(0, length)
                : throw new InvalidDataException("a compressed block is not the size that it claims");
        return true;
    }
}
