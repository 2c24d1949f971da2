using System.Globalization;
using Parquet;
using Parquet.Schema;

namespace Spillover.Files.Reading;

/// <summary>Reads the flat columns of a Parquet file.</summary>
internal static class ParquetFile
{
    public static LoadedColumns Read(Stream stream, ReadContext context)
    {
        context.RefuseOptions("a Parquet file", sheet: true, encoding: true);
        context.DecimalMark ??= '.';
        return FileErrors.AsDamage(() => Task.Run(() => ReadAsync(stream, context)).GetAwaiter().GetResult());
    }

    private static async Task<LoadedColumns> ReadAsync(Stream stream, ReadContext context)
    {
        await using var reader = await ParquetReader.CreateAsync(
            stream,
            leaveStreamOpen: true,
            cancellationToken: context.Cancellation
        );
        DataField[] fields = [.. reader.Schema.Fields.OfType<DataField>().Where(field => !field.IsArray)];
        string[] names = Array.ConvertAll(fields, field => Names.Clean(field.Name));
        var wanted = context.Request.Resolve(names);
        var groups = reader.Metadata?.RowGroups ?? [];
        context.CheckSize(groups.Sum(group => Math.Abs(group.NumRows)), wanted.Length);
        if (
            groups
                .SelectMany(group => group.Columns)
                .Any(chunk =>
                    chunk.MetaData is { TotalUncompressedSize: > Limits.LoadedText, PathInSchema: [var name] }
                    && Array.Exists(wanted, column => fields[column.Index].Name == name)
                )
        )
        {
            throw new InputException(
                $"A column unpacks to more than {Limits.LoadedText / 1_000_000} MB in one row "
                    + "group. Save the file with smaller row groups."
            );
        }

        ColumnBuilder[] builders = Array.ConvertAll(wanted, column => new ColumnBuilder(
            names[column.Index],
            column.IsId,
            context
        ));
        for (int index = 0; index < reader.RowGroupCount; index++)
        {
            using var group = reader.OpenRowGroupReader(index);
            foreach (var (column, builder) in wanted.Zip(builders))
            {
                await (
                    Copy(group, fields[column.Index], builder, context.Cancellation)
                    ?? PassOver(group.RowCount, fields[column.Index], builder, context)
                );
            }
        }
        return new LoadedColumns(names, Array.ConvertAll(builders, builder => builder.Finish()));
    }

    /// <summary>
    /// A column that cannot be read stops an analysis that names it, but not the reading of a whole file.
    /// </summary>
    private static Task PassOver(long rows, DataField field, ColumnBuilder builder, ReadContext context)
    {
        var notice = new Notice(
            "column-not-read",
            $"Column {field.Name.Quoted()} has the Parquet type {field.ClrType.Name}, which Spillover does not read. "
                + "To use it, save it as numbers or text."
        );
        if (context.Request.Names is not null)
            throw new InputException(notice.Message);
        if (!context.Notices.Contains(notice))
            context.Notices.Add(notice);
        for (long row = 0; row < rows; row++)
            builder.Add(double.NaN);
        return Task.CompletedTask;
    }

    private static Task? Copy(
        ParquetRowGroupReader group,
        DataField field,
        ColumnBuilder builder,
        CancellationToken cancellation
    )
    {
        return field.ClrType switch
        {
            var type when type == typeof(double) => Each<double>(builder.Add),
            var type when type == typeof(float) => Each<float>(value => builder.Add(value)),
            var type when type == typeof(int) => Each<int>(value => builder.Add(value)),
            var type when type == typeof(uint) => Each<uint>(value => builder.Add(value)),
            var type when type == typeof(short) => Each<short>(value => builder.Add(value)),
            var type when type == typeof(ushort) => Each<ushort>(value => builder.Add(value)),
            var type when type == typeof(byte) => Each<byte>(value => builder.Add(value)),
            var type when type == typeof(sbyte) => Each<sbyte>(value => builder.Add(value)),
            var type when type == typeof(bool) => Each<bool>(value => builder.Add(value ? 1 : 0)),
            // As text, since a double would round a long id.
            var type when type == typeof(long) => Each<long>(value =>
                builder.Add(value.ToString(CultureInfo.InvariantCulture))
            ),
            var type when type == typeof(ulong) => Each<ulong>(value =>
                builder.Add(value.ToString(CultureInfo.InvariantCulture))
            ),
            var type when type == typeof(decimal) => Each<decimal>(value =>
                builder.Add(value.ToString(CultureInfo.InvariantCulture))
            ),
            var type when type == typeof(Guid) => Each<Guid>(value => builder.Add(value.ToString())),
            var type when type == typeof(DateTime) => Each<DateTime>(value => builder.Add(DateText.Iso(value))),
            var type when type == typeof(DateOnly) => Each<DateOnly>(value =>
                builder.Add(DateText.Iso(value.ToDateTime(default)))
            ),
            var type when type == typeof(string) || type == typeof(ReadOnlyMemory<char>) => Texts(),
            _ => null,
        };

        async Task Texts()
        {
            string?[] values = new string?[group.RowCount];
            await group.ReadAsync(field, values.AsMemory(), cancellationToken: cancellation);
            Array.ForEach(values, value => builder.Add(value));
        }

        async Task Each<T>(Action<T> add)
            where T : struct
        {
            if (!field.IsNullable)
            {
                var required = new T[group.RowCount];
                await group.ReadAsync(field, required.AsMemory(), cancellationToken: cancellation);
                Array.ForEach(required, add);
                return;
            }
            var values = new T?[group.RowCount];
            await group.ReadAsync(field, values.AsMemory(), cancellationToken: cancellation);
            foreach (T? value in values)
            {
                if (value is { } known)
                    add(known);
                else
                    builder.Add(double.NaN);
            }
        }
    }
}
