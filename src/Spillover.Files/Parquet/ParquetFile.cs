using Spillover.Data;
using Spillover.Files.Reading;

namespace Spillover.Files.Parquet;

/// <summary>
/// Reads the flat columns of a Parquet file, after Apache's specification. docs/architecture.md says why no library
/// does.
/// </summary>
internal static class ParquetFile
{
    private static readonly Dictionary<double, string> BooleanLabels = new() { [0] = "false", [1] = "true" };

    public static LoadedColumns Read(Stream stream, ReadContext context) =>
        FileErrors.AsDamage(() =>
        {
            context.RefuseOptions("a Parquet file", sheet: true, encoding: true);
            context.DecimalMark ??= '.';
            var file = new BinaryFile(stream, context);
            Thrift metadata = ReadFooter(file);
            ParquetField[] fields = [.. Fields(metadata.Parts(2))];
            string[] names = Array.ConvertAll(fields, field => field.Name);
            var wanted = context.Request.Resolve(names);

            Thrift[] groups = metadata.Parts(4);
            context.CheckSize(groups.Sum(group => Math.Abs(group.Required(3))), wanted.Length);
            return new LoadedColumns(
                names,
                Array.ConvertAll(wanted, column => ReadColumn(file, groups, fields[column.Index], column.IsId, context))
            );
        });

    private static Thrift ReadFooter(BinaryFile file)
    {
        file.Position = file.Length - 8;
        int length = file.Int32();
        file.Tag("PAR1");
        file.Position = file.Length - 8 - length;
        return new Thrift(new ByteCursor(file.Bytes(length)));
    }

    /// <summary>The schema is a tree laid out depth first, with a column chunk for each leaf.</summary>
    private static IEnumerable<ParquetField> Fields(Thrift[] schema)
    {
        long nestedLeft = 0;
        int leaves = 0;
        foreach (Thrift element in schema.Skip(1))
        {
            if (nestedLeft == 0)
                yield return new ParquetField(element, leaves);
            nestedLeft = Math.Max(0, nestedLeft - 1) + (element.Number(5) ?? 0);
            leaves += element.Number(1) is null ? 0 : 1;
        }
    }

    private static Column ReadColumn(
        BinaryFile file,
        Thrift[] groups,
        ParquetField field,
        bool isId,
        ReadContext context
    )
    {
        var builder = new ColumnBuilder(field.Name, isId && field.KeepsDigits, context, field.Precision);
        if (field.MakeAdder() is not { } add)
            return PassOver(field, groups.Sum(group => Math.Abs(group.Required(3))), context);

        foreach (Thrift group in groups.Where(group => group.Required(3) > 0))
        {
            new ColumnChunk(group.Parts(1)[field.Leaf].RequiredPart(3), field, add, builder).Read(
                file,
                group.Required(3),
                context.Cancellation
            );
        }

        Column column = builder.Finish();
        return field.IsBoolean ? ColumnMeanings.Labelled(column, BooleanLabels, context.Missing)
            : field.IsDate ? ColumnMeanings.AsDates(column, 1, 0)
            : column;
    }

    /// <summary>
    /// A column that cannot be read stops an analysis that names it, but not the reading of a whole file.
    /// </summary>
    private static Column PassOver(ParquetField field, long rows, ReadContext context)
    {
        var notice = new Notice(
            "column-not-read",
            $"Column {field.Name.Quoted()} holds lists, records or raw bytes, which Spillover "
                + "does not read. To use it, save it as numbers or text."
        );
        if (context.Request.Names is not null)
            throw new InputException(notice.Message);
        context.Notices.Add(notice);
        return Column.OfNumbers(field.Name, Enumerable.Repeat(double.NaN, (int)rows));
    }
}
