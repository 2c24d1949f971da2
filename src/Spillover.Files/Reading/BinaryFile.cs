using System.Buffers.Binary;
using System.Text;

namespace Spillover.Files.Reading;

/// <summary>
/// The fields of a binary file, in its byte order. No length in the file is believed until the bytes are seen to be
/// there.
/// </summary>
internal sealed class BinaryFile(Stream stream, ReadContext context)
{
    private const int LargestField = 1 << 27;

    private Decoder _decoder = context.Encoding.GetDecoder();
    private bool _isDeclared;

    public bool BigEndian { get; set; }

    public long Length { get; } = stream.Length;

    public long Position
    {
        get => stream.Position;
        set =>
            stream.Position =
                value >= 0 && value <= Length
                    ? value
                    : throw new InvalidDataException("it refers to a place past its end");
    }

    public long Remaining => Length - stream.Position;

    /// <summary>Takes the file's word for its encoding, unless --encoding was given or that word has proved false.</summary>
    public void DeclareEncoding(string name)
    {
        if (context is { Options.Encoding: null, IsEncodingGuessed: false } && Encodings.Declared(name) is { } declared)
            (_decoder, _isDeclared) = (declared.GetDecoder(), true);
    }

    public void Require(long bytes)
    {
        if (bytes < 0 || bytes > Remaining)
        {
            string count = bytes < 0 ? "" : bytes.Grouped() + " ";
            throw new InvalidDataException(
                $"it ends before the {count}bytes that should follow byte {Position.Grouped()}"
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
            count <= LargestField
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

    public int Int32() => Int32(Bytes(sizeof(int)));

    public int Int32(ReadOnlySpan<byte> bytes) =>
        BigEndian ? BinaryPrimitives.ReadInt32BigEndian(bytes) : BinaryPrimitives.ReadInt32LittleEndian(bytes);

    public double Double(ReadOnlySpan<byte> bytes) =>
        BigEndian ? BinaryPrimitives.ReadDoubleBigEndian(bytes) : BinaryPrimitives.ReadDoubleLittleEndian(bytes);

    public string Text(int width) => Text(Bytes(width));

    /// <summary>Up to the first zero byte.</summary>
    public string Text(ReadOnlySpan<byte> bytes)
    {
        bytes = (bytes.IndexOf((byte)0) is >= 0 and var end ? bytes[..end] : bytes).TrimEnd((byte)' ');
        Span<char> text = bytes.Length <= 256 ? stackalloc char[256] : new char[bytes.Length];
        _decoder.Reset();
        // SPSS and SAS cut a text within a letter where its field ends. A decoder that is not flushed holds that part back.
        return new string(text[.._decoder.GetChars(bytes, text, flush: !_isDeclared)]);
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
