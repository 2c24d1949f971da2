using Spillover.Files.Reading;

namespace Spillover.Files.Sas;

/// <summary>Reads SAS data sets (.sas7bdat) of 32 or 64 bits, in either byte order, plain or compressed.</summary>
internal static class SasReader
{
    public static LoadedColumns Read(Stream stream, ReadContext context)
    {
        context.RefuseOptions("a SAS file", sheet: true);
        context.DecimalMark ??= '.';
        var file = new BinaryFile(stream, context);
        var header = new SasHeader(file);
        var page = new SasPage(file, header);
        SasMetadata metadata = ReadMetadata(page, header, file);
        SasVariable[] variables = metadata.Variables(header.PageBytes);
        if (metadata.Rows > file.Length)
            throw WrongCount(metadata);

        var columns = new SasColumns(variables, metadata.Rows, bytes => Number(bytes, file), file, context);
        byte[] row = new byte[metadata.RowBytes];
        long deleted = 0;
        bool IsUnfinished() => columns.Rows + deleted < metadata.Rows;
        for (long number = 0; number < header.Pages && IsUnfinished(); number++)
        {
            foreach (var subheader in page.Load(number).Subheaders().Where(metadata.IsRow))
            {
                if (subheader.IsDeleted)
                    deleted++;
                else
                    columns.Add(Unpacked(subheader, row, metadata.Compression));
            }

            for (int index = 0; index < page.PackedRows && IsUnfinished(); index++)
            {
                if (page.IsDeleted(index, row.Length))
                    deleted++;
                else
                    columns.Add(page.PackedRow(index, row.Length));
            }
        }

        if (columns.Rows + deleted != metadata.Rows || (deleted > 0 && deleted != metadata.DeletedRows))
            throw WrongCount(metadata);
        if (deleted > 0)
        {
            context.Notices.Add(
                new Notice(
                    "rows-deleted",
                    $"The file marks {((int)deleted).Counted("row")} as deleted, and it is read without them."
                )
            );
        }

        return columns.Finish();
    }

    private static ReadOnlySpan<byte> Unpacked(SasSubheader subheader, byte[] row, SasCompression compression)
    {
        if (!subheader.IsCompressed || subheader.Bytes.Length == row.Length)
            return subheader.Bytes.Span;
        new SasUnpacker(subheader.Bytes.Span, row).Unpack(compression);
        return row;
    }

    /// <summary>Metadata precede the first row, except for amendments at the very end.</summary>
    private static SasMetadata ReadMetadata(SasPage page, SasHeader header, BinaryFile file)
    {
        var metadata = new SasMetadata(file, header.Word);
        long next = 0;
        bool foundRows = false;
        while (next < header.Pages && !foundRows)
            foundRows = Gather(next++);

        long firstAmendment = header.Pages;
        while (firstAmendment > next && page.Load(firstAmendment - 1).IsAmendment)
            firstAmendment--;
        for (long number = firstAmendment; number < header.Pages; number++)
            Gather(number);
        return metadata;

        bool Gather(long number)
        {
            bool hasRows = page.Load(number).PackedRows > 0;
            foreach (var subheader in page.Subheaders())
            {
                if (metadata.IsRow(subheader))
                    hasRows = true;
                else
                    metadata.Add(subheader.Bytes.Span);
            }
            return hasRows;
        }
    }

    /// <summary>
    /// A short number lacks its least significant bytes. Every missing value, tagged or not, is a NaN.
    /// </summary>
    private static double Number(ReadOnlySpan<byte> bytes, BinaryFile file) =>
        BitConverter.Int64BitsToDouble(file.Unsigned(bytes) << (8 * (sizeof(double) - bytes.Length))) is var value
        && double.IsNaN(value)
            ? double.NaN
            : value;

    private static InvalidDataException WrongCount(SasMetadata metadata) =>
        new($"it does not hold the {metadata.Rows.Grouped()} rows that its header promises");
}
