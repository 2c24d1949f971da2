using Spillover.Files.Reading;

namespace Spillover.Files.Sas;

/// <summary>A part of a page that its table points to: some metadata, or one row of a compressed file.</summary>
internal readonly record struct SasSubheader(ReadOnlyMemory<byte> Bytes, bool IsCompressed, bool MayBeRow)
{
    public bool IsDeleted { get; init; }
}

/// <summary>One page of a .sas7bdat file at a time.</summary>
internal sealed class SasPage(BinaryFile file, SasHeader header)
{
    private const int DataBit = 0x100;
    private const int MixedBit = 0x200;
    private const int AmendmentBit = 0x400;
    private const int DeletionsBit = 0x80;
    private const int IndexBit = 0x8000;
    private const int Truncated = 1;
    private const int Compressed = 4;
    private const int Deleted = 5;

    private readonly byte[] _bytes = new byte[header.PageBytes];
    private readonly int _tableStart = 4 * header.Word + 8;
    private readonly int _entryBytes = 3 * header.Word;
    private int _type;
    private int _blocks;
    private int _entries;

    public bool IsAmendment => (_type & AmendmentBit) != 0;

    /// <summary>The rows that lie packed after the table.</summary>
    public int PackedRows => (_type & (DataBit | MixedBit)) != 0 && (_type & IndexBit) == 0 ? _blocks - _entries : 0;

    private int FirstPackedRow
    {
        get
        {
            int first = _tableStart + _entries * _entryBytes;
            bool isPadded =
                first % 8 != 0
                && first + 4 <= _bytes.Length
                && (!header.IsFromConverter || _bytes.AsSpan(first, 4) is [0, 0, 0, 0] or [32, 32, 32, 32]);
            return first + (isPadded ? 4 : 0);
        }
    }

    public SasPage Load(long number)
    {
        file.Position = header.FirstPage + number * header.PageBytes;
        file.Fill(_bytes);
        _type = Short(_tableStart - 8);
        _blocks = Short(_tableStart - 6);
        _entries = (_type & (IndexBit | DataBit)) != 0 ? 0 : Short(_tableStart - 4);

        return _tableStart + _entries * _entryBytes <= _bytes.Length
            ? this
            : throw new InvalidDataException("a page's table runs past its end");
    }

    public IEnumerable<SasSubheader> Subheaders()
    {
        for (int entry = _tableStart; entry < _tableStart + _entries * _entryBytes; entry += _entryBytes)
        {
            long start = file.Unsigned(_bytes.AsSpan(entry, header.Word));
            long length = file.Unsigned(_bytes.AsSpan(entry + header.Word, header.Word));
            byte compression = _bytes[entry + 2 * header.Word];
            if (length == 0 || compression == Truncated)
                continue;
            if (compression is not (0 or Compressed or Deleted))
                throw EditedInPlace();
            if (start < 0 || length < 0 || start > _bytes.Length || length > _bytes.Length - start)
                throw new InvalidDataException("a page points past its end");
            yield return new SasSubheader(
                _bytes.AsMemory((int)start, (int)length),
                compression != 0,
                _bytes[entry + 2 * header.Word + 1] == 1
            )
            {
                IsDeleted = compression == Deleted,
            };
        }
    }

    public ReadOnlySpan<byte> PackedRow(int index, int rowBytes) =>
        Slice(FirstPackedRow + (long)index * rowBytes, rowBytes);

    /// <summary>A bit for each packed row follows those rows and the page's free space.</summary>
    public bool IsDeleted(int index, int rowBytes)
    {
        if ((_type & DeletionsBit) == 0)
            return false;
        long free = file.Unsigned(_bytes.AsSpan(3 * header.Word, header.Word));
        long marks = FirstPackedRow + (long)PackedRows * rowBytes + free;
        return (Slice(marks + index / 8, 1)[0] & (0x80 >> (index % 8))) != 0;
    }

    // No published description says where such rows belong.
    private static InputException EditedInPlace() =>
        new(
            "The SAS file has rows that were moved by editing in place, or is damaged. "
                + "Copy it in SAS with 'data new; set old; run;'."
        );

    private ReadOnlySpan<byte> Slice(long start, int length) =>
        start >= 0 && start <= _bytes.Length - length
            ? _bytes.AsSpan((int)start, length)
            : throw new InvalidDataException("a page's rows run past its end");

    private int Short(int offset) => (int)file.Unsigned(_bytes.AsSpan(offset, 2));
}
