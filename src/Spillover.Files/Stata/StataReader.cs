using Spillover.Files.Reading;

namespace Spillover.Files.Stata;

/// <summary>Reads Stata's .dta formats 108 to 119, after the specification in Stata's "help dta".</summary>
internal static class StataReader
{
    private const int BufferBytes = 1 << 20;
    private const double MillisecondsInADay = 86_400_000;

    // In each type, the 27 missing values (. and .a to .z) are the numbers from these upwards.
    private const int MissingByte = 101,
        MissingInt = 32_741,
        MissingLong = 2_147_483_621;
    private static readonly double MissingFloat = Math.ScaleB(1, 127),
        MissingDouble = Math.ScaleB(1, 1023);

    public static LoadedColumns Read(Stream stream, ReadContext context)
    {
        context.RefuseOptions("a Stata file", sheet: true);
        context.DecimalMark ??= '.';
        var file = new BinaryFile(stream, context);
        var layout = new StataLayout(file);
        string[] names = Array.ConvertAll(layout.Variables, variable => Names.Clean(variable.Name));
        var wanted = context.Request.Resolve(names);
        context.CheckSize(layout.Rows, wanted.Length);
        StataVariable[] variables = Array.ConvertAll(wanted, column => layout.Variables[column.Index]);

        long dataStart = file.Position;
        file.Skip(layout.Rows * layout.RecordWidth);
        bool hasLongTexts = Array.Exists(variables, variable => variable.Type == StataType.LongText);
        var trailer = new StataTrailer(file, layout, indexed =>
        {
            if (hasLongTexts)
                context.CountText(0, "long strings", (int)indexed);
            return hasLongTexts;
        });

        ColumnBuilder[] builders =
        [
            .. wanted.Zip(variables, (column, variable) =>
                new ColumnBuilder(
                    names[column.Index],
                    column.IsId && variable.Type <= StataType.LongText,
                    context,
                    variable.Type == StataType.Float ? Precision.Single : Precision.Double
                )
            ),
        ];
        int rowsAtOnce = Math.Max(1, BufferBytes / Math.Max(1, layout.RecordWidth));
        byte[] buffer = new byte[Math.Min(rowsAtOnce, layout.Rows) * layout.RecordWidth];
        for (long first = 0; first < layout.Rows; first += rowsAtOnce)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            Span<byte> records = buffer.AsSpan(0, (int)Math.Min(rowsAtOnce, layout.Rows - first) * layout.RecordWidth);
            file.Position = dataStart + first * layout.RecordWidth;
            file.Fill(records);
            foreach (var (variable, builder) in variables.Zip(builders))
            {
                for (int offset = variable.Offset; offset < records.Length; offset += layout.RecordWidth)
                {
                    ReadOnlySpan<byte> field = records.Slice(offset, variable.Width);
                    if (variable.Type <= StataType.LongText)
                        builder.AddStored(variable.Type == StataType.Text ? file.Text(field) : trailer.LongText(field));
                    else
                        builder.Add(Number(variable.Type, file.Unsigned(field), layout.Release));
                }
            }
        }
        return new LoadedColumns(
            names,
            [
                .. variables.Zip(builders, (variable, builder) =>
                    Dress(builder.Finish(variable.Description), variable, trailer, context)
                ),
            ]
        );
    }

    private static double Number(StataType type, long bits, int release)
    {
        // Before format 113, only the last of them was.
        int valid = release < 113 ? 26 : 0;
        var (value, missing) = type switch
        {
            StataType.Byte => ((sbyte)bits, MissingByte + valid),
            StataType.Int => ((short)bits, MissingInt + valid),
            StataType.Long => ((int)bits, MissingLong + valid),
            StataType.Float => (BitConverter.Int32BitsToSingle((int)bits), MissingFloat),
            _ => (BitConverter.Int64BitsToDouble(bits), MissingDouble),
        };
        return value < missing ? value : double.NaN;
    }

    /// <summary>Gives a numeric column its labels, or makes it a date.</summary>
    private static Column Dress(Column column, StataVariable variable, StataTrailer trailer, ReadContext context)
    {
        if (variable.Type <= StataType.LongText)
            return column;
        if (variable.LabelSet.Length > 0 && trailer.Labels(variable.LabelSet) is { } labels)
            return ColumnMeanings.Labelled(column, labels, context);

        return variable.Format.Replace("%-", "%") switch
        {
            ['%', 't', 'd', ..] or ['%', 'd', ..] => ColumnMeanings.AsDates(
                column,
                1,
                ColumnMeanings.DaysFrom1960To1970
            ),
            ['%', 't', 'c' or 'C', .. var details]
                when ShowsOnlyTheTime(details) && !column.Numbers!.Any(time => time is < 0 or > MillisecondsInADay) =>
                column.Recast(ColumnKind.Number, Array.ConvertAll(column.Numbers!, time => time / 1000)),
            ['%', 't', 'c' or 'C', ..] => ColumnMeanings.AsDates(
                column,
                MillisecondsInADay,
                ColumnMeanings.DaysFrom1960To1970
            ),
            _ => column,
        };
    }

    private static bool ShowsOnlyTheTime(string details) =>
        details.ContainsAny('H', 'h') && !details.Any("YyDdNnJj".Contains);
}
