using Spillover.Files.Reading;

namespace Spillover.Files.Parquet;

/// <summary>
/// Reads the flat columns of a Parquet table, after Apache's specification. docs/architecture.md says why no library
/// does.
/// </summary>
internal static class ParquetFile
{
    private static readonly Dictionary<double, string> BooleanLabels = new() { [0] = "false", [1] = "true" };

    public static LoadedColumns Read(ParquetPart[] parts, ReadContext context) =>
        FileErrors.AsDamage(() =>
        {
            context.RefuseOptions("a Parquet file", sheet: true, encoding: true);
            context.DecimalMark ??= '.';
            Footer[] footers = Array.ConvertAll(parts, part => new Footer(part, context));
            string[] names = footers[0].Names;
            if (Array.Find(footers, footer => !footer.Names.ToHashSet().SetEquals(names)) is { } odd)
            {
                throw new InputException(
                    "The folder's Parquet files have different columns, such as "
                        + $"{names.Except(odd.Names).Concat(odd.Names.Except(names)).First().Quoted()}. Keep one table in a folder."
                );
            }

            var wanted = context.Request.Resolve(names);
            context.CheckSize(footers.Sum(footer => footer.Rows), wanted.Length);
            return new LoadedColumns(
                names,
                Array.ConvertAll(wanted, column => ReadColumn(footers, column.Index, column.IsId, context))
            );
        });

    private static Column ReadColumn(Footer[] footers, int index, bool isId, ReadContext context)
    {
        string name = footers[0].Names[index];
        ParquetField? first = footers[0].Fields.ElementAtOrDefault(index);
        List<string>? levels = first is { IsBoolean: false, IsDate: false, DurationTicks: null }
            ? first.Categories
            : null;
        var builder = new ColumnBuilder(
            name,
            levels is not null || (isId && first?.KeepsDigits != false),
            context,
            first?.Precision ?? Precision.Double
        );
        foreach (Footer footer in footers)
        {
            ParquetField? field = footer == footers[0] ? first : Array.Find(footer.Fields, own => own.Name == name);
            if (!footer.TryAdd(name, field, builder, context))
                return context.PassOver(name, footers.Sum(part => part.Rows));
        }

        if (levels is not null)
            return builder.FinishAs(new Factor(levels, first!.IsOrdered));
        Column column = builder.Finish();
        return first switch
        {
            { IsBoolean: true } => ColumnMeanings.Labelled(column, BooleanLabels, context),
            { IsDate: true } => ColumnMeanings.AsDates(column, 1, 0),
            { DurationTicks: not null } => column.InUnit(TimeUnit.Seconds),

            _ => column,
        };
    }

    /// <summary>One file's metadata.</summary>
    private sealed class Footer
    {
        private readonly ParquetPart _part;
        private readonly Thrift[] _groups;

        public Footer(ParquetPart part, ReadContext context)
        {
            _part = part;
            var file = new BinaryFile(part.Open(), context);
            file.Position = file.Length - 8;
            int length = file.Int32();
            file.Tag("PAR1");
            file.Position = file.Length - 8 - length;
            var metadata = new Thrift(new ByteCursor(file.Bytes(length)));
            _groups = metadata.Structs(4);
            Fields = [.. TopFields(metadata.Structs(2), ArrowSchema.Fields(metadata))];
            string[] stored = Array.ConvertAll(Fields, field => field.Name);
            Names = [.. stored, .. part.Keys.Select(key => key.Name).Except(stored)];
        }

        public ParquetField[] Fields { get; }

        public string[] Names { get; }

        public long Rows => _groups.Sum(group => Math.Abs(group.Required(3)));

        /// <summary>With no field, the column is one of the folders'. False if its values are neither numbers nor text.</summary>
        public bool TryAdd(string name, ParquetField? field, ColumnBuilder builder, ReadContext context)
        {
            if (field is null)
            {
                string value = Array.Find(_part.Keys, key => key.Name == name).Value;
                bool isNumber = NumberText.IsNumber(value);
                for (long row = Rows; row > 0; row--)
                {
                    if (isNumber)
                        builder.Add(value);
                    else
                        builder.AddStored(value);
                }

                return true;
            }

            if (field.MakeAdder() is not { } add)
                return false;
            var file = new BinaryFile(_part.Open(), context);
            foreach (Thrift group in _groups.Where(group => group.Required(3) > 0))
            {
                new ColumnChunk(group.Structs(1)[field.Leaf].RequiredStruct(3), field, add, builder).Read(
                    file,
                    group.Required(3),
                    context.Cancellation
                );
            }

            return !field.HeldRawBytes;
        }

        /// <summary>The schema is a tree laid out depth first, with a column chunk for each leaf.</summary>
        private static IEnumerable<ParquetField> TopFields(Thrift[] schema, Dictionary<string, ArrowField> arrow)
        {
            long nestedLeft = 0;
            int leaves = 0;
            foreach (Thrift element in schema.Skip(1))
            {
                if (nestedLeft == 0)
                {
                    yield return new ParquetField(element, leaves)
                    {
                        DurationTicks = arrow.GetValueOrDefault(element.Text(4))?.DurationTicks,
                        Categories = arrow.GetValueOrDefault(element.Text(4)) is { IsCategory: true } ? [] : null,
                        IsOrdered = arrow.GetValueOrDefault(element.Text(4)) is { IsOrdered: true },
                    };
                }

                nestedLeft = Math.Max(0, nestedLeft - 1) + (element.Number(5) ?? 0);
                leaves += element.Number(1) is null ? 0 : 1;
            }
        }
    }
}
