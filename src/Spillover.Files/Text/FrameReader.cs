using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Json.Nodes;
using nietras.SeparatedValues;
using Spillover.Files.Format;
using Spillover.Files.Reading;

namespace Spillover.Files.Text;

/// <summary>
/// Reads a data frame as the R and Python packages pass one: a line of JSON that says what each column is, and then rows of
/// CSV, in which only an empty field is missing. Nothing is guessed.
/// </summary>
internal static class FrameReader
{
    public static ReadOnlySpan<byte> Opening => "#spillover-frame "u8;

    public static LoadedColumns Read(Stream stream, ReadContext context) =>
        FileErrors.AsDamage(() =>
        {
            context.RefuseOptions("a data frame", sheet: true, encoding: true);
            context.DecimalMark ??= '.';
            stream.Position = Opening.Length;
            using var text = new StreamReader(stream, Encoding.UTF8, false, 1 << 16, leaveOpen: true);
            FrameHeader header = Json.Deserialize<FrameHeader>(JsonNode.Parse(text.ReadLine() ?? "")!);
            context.LinkLabels = header.LinkLabels;
            string[] names = Array.ConvertAll(header.Columns, column => Names.Clean(column.Name));
            var wanted = context.Request.Resolve(names);
            FrameColumn[] columns = Array.ConvertAll(wanted, own =>
                header.Columns[own.Index] with
                {
                    Name = names[own.Index],
                }
            );
            ColumnBuilder[] builders =
            [
                .. columns.Zip(wanted, (column, own) =>
                    new ColumnBuilder(column.Name, KeepsText(column.Type, own.IsId), context)
                ),
            ];
            using var reader = Sep.New(',')
                .Reader(options => options with { HasHeader = false, Unescape = true })
                .From(text);
            long rows = 0;
            foreach (var row in reader)
            {
                context.CheckSize(++rows, wanted.Length);
                for (int k = 0; k < wanted.Length; k++)
                    Add(builders[k], columns[k].Type, row[wanted[k].Index].Span);
            }

            return new LoadedColumns(
                names,
                [.. columns.Zip(builders, (column, builder) => Finish(column, builder, rows, context))]
            );
        });

    private static bool KeepsText(FrameType type, bool isId) =>
        type == FrameType.Factor
        || (isId && type is FrameType.Whole or FrameType.Bits or FrameType.Text or FrameType.Mixed);

    [MethodImpl(Kernels.Hot)]
    private static void Add(ColumnBuilder builder, FrameType type, ReadOnlySpan<char> field)
    {
        if (field.IsEmpty)
            builder.Add(double.NaN);
        else if (type is FrameType.Text or FrameType.Factor or FrameType.Point)
            builder.AddStored(field);
        else if (type is FrameType.Whole or FrameType.Mixed)
            builder.Add(field);
        else if (type is FrameType.Bits)
            builder.Add(ColumnMeanings.Digits(long.Parse(field, NumberStyles.HexNumber, CultureInfo.InvariantCulture)));
        else
            builder.Add(NumberText.Parse(field));
    }

    private static Column Finish(FrameColumn about, ColumnBuilder builder, long rows, ReadContext context)
    {
        if (about.Type == FrameType.Factor)
            return builder.FinishAs(new Factor(Array.ConvertAll(about.Levels ?? [], Names.Clean), about.IsOrdered));
        Column column = builder.Finish();
        return about switch
        {
            { Type: FrameType.Other } => context.PassOver(about.Name, rows),
            { Type: FrameType.Period } => context.PassOver(about.Name, rows, ColumnMeanings.PeriodRefusal),
            { Type: FrameType.Date } => ColumnMeanings.AsDates(column, 1, 0),
            { Type: FrameType.Moment } => ColumnMeanings.AsDates(column, ColumnMeanings.SecondsInADay, 0),
            { Type: FrameType.Point } => Projection.Points(
                about.Name,
                Enumerable.Range(0, column.Length).Select(row => Point(column.Text(row))),
                about.System
            ),
            { Unit: { } unit } => column.InUnit(unit),
            { Labels: { } labels } => ColumnMeanings.Labelled(
                column,
                labels
                    .DistinctBy(label => Names.Clean(label.Key))
                    .Where(label => label.Value is not "")
                    .ToDictionary(label => Names.Clean(label.Key), label => Names.Clean(label.Value)),
                context
            ),
            _ => column,
        };
    }

    private static (double X, double Y) Point(string? text) =>
        text?.Split(' ') is [var x, var y] ? (NumberText.Parse(x), NumberText.Parse(y)) : (double.NaN, double.NaN);
}
