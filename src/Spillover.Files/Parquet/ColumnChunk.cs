using System.Text;
using Spillover.Files.Reading;

namespace Spillover.Files.Parquet;

/// <summary>Reads the pages of one flat column in one row group.</summary>
internal sealed class ColumnChunk(Thrift metadata, ParquetField field, ParquetField.Adder add, ColumnBuilder builder)
{
    private const int DataPage = 0;
    private const int DictionaryPage = 2;
    private const int DataPageV2 = 3;

    private readonly long _codec = metadata.Required(4);
    private ReadOnlyMemory<byte>[] _dictionary = [];
    private long _rowsLeft;

    public void Read(BinaryFile file, long rows, CancellationToken cancellation)
    {
        if (metadata.Required(6) > Limits.LoadedText)
        {
            throw new InputException(
                $"A column unpacks to more than {Limits.LoadedText / 1_000_000} MB in one row "
                    + "group. Save the file with smaller row groups."
            );
        }

        long firstData = metadata.Required(9);
        file.Position =
            metadata.Number(11) is > 0 and var dictionary && dictionary < firstData ? dictionary : firstData;
        var pages = new ByteCursor(file.Bytes(metadata.Required(7)));
        _rowsLeft = rows;
        while (_rowsLeft > 0)
        {
            cancellation.ThrowIfCancellationRequested();
            var header = new Thrift(pages);
            long length = header.Required(2);
            if (length < 0 || length > Math.Max(metadata.Required(6), 1 << 22))
                throw new InvalidDataException("a page claims more than its column holds");
            ReadPage(header, new ByteCursor(pages.Take(header.Required(3))), length);
        }
    }

    private void ReadPage(Thrift header, ByteCursor stored, long length)
    {
        ByteCursor Unpacked(long size) => new(Codecs.Unpack(_codec, stored.Take(stored.Remaining), size));

        switch (header.Required(1))
        {
            case DictionaryPage:
                _dictionary = PageValues.Plain(
                    Unpacked(length),
                    checked((int)header.RequiredStruct(7).Required(1)),
                    field
                );
                if (field is { Width: 0, Categories: { } order })
                {
                    order.AddRange([
                        .. _dictionary.Select(level => Names.Clean(Encoding.UTF8.GetString(level.Span))).Except(order),
                    ]);
                }
                break;
            case DataPage:
                Thrift first = header.RequiredStruct(5);
                ByteCursor page = Unpacked(length);
                Add(first.Required(1), field.IsOptional ? page.Counted() : default, first.Required(2), page);
                break;
            case DataPageV2:
                // Here the levels are never compressed, and the values need not be.
                Thrift second = header.RequiredStruct(8);
                stored.Take(second.Required(6));
                ReadOnlyMemory<byte> levels = stored.Take(second.Required(5));
                bool isCompressed = second.Number(7) != 0;
                Add(
                    second.Required(1),
                    levels,
                    second.Required(4),
                    isCompressed ? Unpacked(length - levels.Length - second.Required(6)) : stored
                );
                break;
        }
    }

    private void Add(long rows, ReadOnlyMemory<byte> levels, long encoding, ByteCursor page)
    {
        if (rows < 0 || rows > _rowsLeft)
            throw new InvalidDataException("a column has more values than its row group has rows");
        _rowsLeft -= rows;

        int[]? present = field.IsOptional ? PackedIntegers.Runs(new ByteCursor(levels), 1, (int)rows) : null;
        var values = PageValues.Decode(encoding, page, present?.AsSpan().Count(1) ?? (int)rows, field, _dictionary);
        int next = 0;
        for (int row = 0; row < rows; row++)
        {
            if (present?[row] == 0)
                builder.Add(double.NaN);
            else
                add(values[next++].Span, builder);
        }
    }
}
