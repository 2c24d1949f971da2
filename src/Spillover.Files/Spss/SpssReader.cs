using Spillover.Files.Reading;

namespace Spillover.Files.Spss;

/// <summary>Reads SPSS system files: .sav, plain or compressed, and .zsav.</summary>
internal static class SpssReader
{
    private const int BufferBytes = 1 << 18;

    public static LoadedColumns Read(Stream stream, ReadContext context)
    {
        context.RefuseOptions("an SPSS file", sheet: true);
        context.DecimalMark ??= '.';
        var file = new BinaryFile(stream, context);
        var dictionary = new SpssDictionary(file);
        string[] names = Array.ConvertAll(dictionary.Variables, variable => Names.Clean(file.Text(variable.Name)));
        var wanted = context.Request.Resolve(names);

        if (
            Array.IndexOf(dictionary.Variables, dictionary.Weight) is >= 0 and var weight
            && !context.Request.HasWeights
        )
        {
            context.Notices.Add(
                new Notice(
                    "file-weights",
                    $"SPSS weights this file by {names[weight].Quoted()}, but no weights are used unless you name them with --weights."
                )
            );
        }

        // Even a compressed slot takes a byte.
        long leastBytes =
            dictionary.Compression == SpssCompression.None
                ? dictionary.CaseBytes
                : dictionary.CaseBytes / SpssVariable.SlotBytes;
        if (dictionary.Compression != SpssCompression.Zlib && dictionary.Rows > file.Remaining / leastBytes)
            throw TooShort(dictionary);
        context.CheckSize(dictionary.Rows, wanted.Length);

        SpssColumn[] columns = Array.ConvertAll(wanted, column =>
        {
            SpssVariable variable = dictionary.Variables[column.Index];
            var builder = new ColumnBuilder(names[column.Index], column.IsId && variable.Width > 0, context);
            return new SpssColumn(variable, builder, dictionary.SystemMissing, file, context);
        });
        ReadCases(new SpssCases(file, dictionary), dictionary, columns, context);
        return new LoadedColumns(names, Array.ConvertAll(columns, column => column.Finish()));
    }

    private static void ReadCases(SpssCases cases, SpssDictionary dictionary, SpssColumn[] columns, ReadContext context)
    {
        int caseBytes = dictionary.CaseBytes;
        byte[] buffer = new byte[Math.Max(1, BufferBytes / caseBytes) * caseBytes];
        long promised = dictionary.Rows < 0 ? long.MaxValue : dictionary.Rows;
        long rows = 0;
        while (rows < promised)
        {
            int length = cases.Read(
                buffer.AsSpan(0, (int)Math.Min(buffer.Length / caseBytes, promised - rows) * caseBytes)
            );
            if (length % caseBytes != 0)
                throw new InvalidDataException("it ends within a case");
            if (length == 0)
                break;

            rows += length / caseBytes;
            context.CheckSize(rows, columns.Length);
            foreach (var column in columns)
                column.Add(buffer.AsSpan(0, length), caseBytes);
        }

        if (dictionary.Rows >= 0 && rows < dictionary.Rows)
            throw TooShort(dictionary);
    }

    private static InvalidDataException TooShort(SpssDictionary dictionary) =>
        new($"it is too short for the {dictionary.Rows.Grouped()} rows that its header promises");
}
