using System.Buffers.Binary;
using System.Text;
using Spillover.Files.Reading;

namespace Spillover.Files.Stata;

/// <summary>
/// The fields of a .dta file, in its byte order. No length in the file is believed until the bytes are seen to be
/// there.
/// </summary>
internal sealed class StataStream(Stream stream, ReadContext context)
{
    private readonly Encoding _encoding = context.GivenEncoding() ?? context.GuessedEncoding();
    private readonly long _length = stream.Length;

    public bool BigEndian { get; set; }

    public long Position
    {
        get => stream.Position;
        set => stream.Position = value;
    }

    public long Remaining => _length - stream.Position;

    public void Require(long bytes)
    {
        if (bytes < 0 || bytes > Remaining)
        {
            throw new InvalidDataException(
                $"it ends before the {(bytes < 0 ? "" : bytes.Grouped() + " ")}bytes "
                    + $"that should follow byte {Position.Grouped()}"
            );
        }
    }

    public void Skip(long bytes)
    {
        Require(bytes);
        stream.Position += bytes;
    }

    public void Fill(Span<byte> buffer)
    {
        Require(buffer.Length);
        stream.ReadExactly(buffer);
    }

    public byte[] Bytes(long count)
    {
        Require(count);
        byte[] bytes =
            count <= 1 << 27
                ? new byte[count]
                : throw new InvalidDataException($"a field claims {count.Grouped()} bytes");
        stream.ReadExactly(bytes);
        return bytes;
    }

    public long Unsigned(int size) => Unsigned(Bytes(size));

    public long Unsigned(ReadOnlySpan<byte> bytes)
    {
        long value = 0;
        for (int i = 0; i < bytes.Length; i++)
            value = (value << 8) | bytes[BigEndian ? i : bytes.Length - 1 - i];
        return value;
    }

    public int Int32(ReadOnlySpan<byte> bytes) =>
        BigEndian ? BinaryPrimitives.ReadInt32BigEndian(bytes) : BinaryPrimitives.ReadInt32LittleEndian(bytes);

    public string Text(int width) => Text(Bytes(width));

    /// <summary>Up to the first zero byte. Files before format 118 do not say what their encoding is.</summary>
    public string Text(ReadOnlySpan<byte> bytes)
    {
        bytes = bytes.IndexOf((byte)0) is >= 0 and var end ? bytes[..end] : bytes;
        try
        {
            return _encoding.GetString(bytes);
        }
        catch (DecoderFallbackException failure)
        {
            throw new InputException(
                $"The file's text is not valid {_encoding.WebName}. Give the right --encoding, or none.",
                failure
            );
        }
    }

    public bool TryTag(string tag)
    {
        if (Remaining < tag.Length)
            return false;
        bool found = Ascii.Equals(Bytes(tag.Length), tag);
        Position -= found ? 0 : tag.Length;
        return found;
    }

    public void Tag(string tag)
    {
        if (!TryTag(tag))
            throw new InvalidDataException($"{tag} should stand at byte {Position.Grouped()}");
    }
}
