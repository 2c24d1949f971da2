using System.Buffers.Binary;
using System.IO.Compression;
using K4os.Compression.LZ4;
using Snappier;

namespace Spillover.Files.Parquet;

/// <summary>Unpacks a page, by its number in Parquet's CompressionCodec.</summary>
internal static class Codecs
{
    public static ReadOnlyMemory<byte> Unpack(long codec, ReadOnlyMemory<byte> packed, long length)
    {
        if (codec == 0 || length == 0)
            return packed;

        byte[] page = new byte[length];
        int written = codec switch
        {
            1 => Snappy.GetUncompressedLength(packed.Span) == length ? Snappy.Decompress(packed.Span, page) : -1,
            2 => Gzip(packed, page),
            4 => BrotliDecoder.TryDecompress(packed.Span, page, out int count) ? count : -1,
            5 => HadoopLz4(packed.Span, page) ?? LZ4Codec.Decode(packed.Span, page),
            6 => Zstandard(packed.Span, page),
            7 => LZ4Codec.Decode(packed.Span, page),
            _ => throw new InputException(
                "The Parquet file has a compression that Spillover does not read. "
                    + "Save it with Snappy, gzip or Zstandard."
            ),
        };
        return written == length ? page : throw new InvalidDataException("a page does not unpack to its size");
    }

    private static int Gzip(ReadOnlyMemory<byte> packed, byte[] page)
    {
        using var gzip = new GZipStream(new MemoryStream(packed.ToArray()), CompressionMode.Decompress);
        return gzip.ReadAtLeast(page, page.Length, throwOnEndOfStream: false);
    }

    private static int Zstandard(ReadOnlySpan<byte> packed, byte[] page)
    {
        using var decompressor = new ZstdSharp.Decompressor();
        return decompressor.Unwrap(packed, page.AsSpan());
    }

    /// <summary>
    /// Blocks that each begin with their two lengths. Null if it is a bare block, which other writers put under this
    /// codec.
    /// </summary>
    private static int? HadoopLz4(ReadOnlySpan<byte> packed, Span<byte> page)
    {
        int written = 0;
        while (packed.Length >= 8)
        {
            int unpacked = BinaryPrimitives.ReadInt32BigEndian(packed);
            int length = BinaryPrimitives.ReadInt32BigEndian(packed[4..]);
            if (
                length < 0
                || length > packed.Length - 8
                || unpacked < 0
                || LZ4Codec.Decode(packed.Slice(8, length), page[written..]) != unpacked
            )
            {
                return null;
            }
            written += unpacked;
            packed = packed[(8 + length)..];
        }
        return packed.IsEmpty ? written : null;
    }
}
