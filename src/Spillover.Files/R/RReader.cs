using Spillover.Files.Reading;

namespace Spillover.Files.R;

/// <summary>Reads a data frame from a file that R's saveRDS or save wrote.</summary>
internal sealed class RReader(RParser parser, ReadContext context)
{
    public static bool Begins(ReadOnlySpan<byte> head) =>
        head.StartsWith("RDX2\n"u8)
        || head.StartsWith("RDX3\n"u8)
        || head is [(byte)'X', (byte)'\n', 0, 0, 0, ..] or [(byte)'B', (byte)'\n', 2 or 3, 0, 0, 0, ..];

    public static LoadedColumns Read(Stream stream, ReadContext context) =>
        FileErrors.AsDamage(() =>
        {
            context.DecimalMark ??= '.';
            var reader = new RReader(new RParser(stream, context), context);
            return reader.Load(reader.Choose());
        });

    private string[] Words(RObject vector) => [.. parser.Texts(vector).Select(text => Names.Clean(text ?? ""))];

    private bool Is(RObject value, string kind) => Words(value["class"]).Contains(kind);

    /// <summary>
    /// The one that --sheet names, or else the only one that has the columns asked for.
    /// </summary>
    private RObject Choose()
    {
        RObject top = parser.Read();
        IEnumerable<(string? Name, RObject Value)> objects =
            parser.IsWorkspace ? top.Items
            : Is(top, "data.frame") ? [("", top)]
            : top.Items.Zip(Words(top["names"]).Concat(Enumerable.Repeat("", top.Items.Count)), (item, name) =>
                ((string?)name, item.Value)
            );
        var frames = objects
            .Where(own => own.Value.Kind == RKind.List && Is(own.Value, "data.frame"))
            .Select((own, place) => (Name: own.Name is [_, ..] ? own.Name : $"{place + 1}", own.Value))
            .ToArray();
        if (frames is [])
        {
            throw new InputException(
                "The R file has no data frame. Convert your object with as.data.frame(), and save it again."
            );
        }

        string names = frames.Select(frame => frame.Name.Quoted()).Listed();
        if (context.Options.Sheet is { } wanted)
        {
            return frames
                .Where((frame, place) => frame.Name == wanted || $"{place + 1}" == wanted)
                .FirstOrDefault()
                .Value
                ?? throw new InputException(
                    $"The R file has no data frame {wanted.Quoted()}. Give --sheet one of {names}."
                );
        }

        if (frames is [var only])
            return only.Value;
        if (
            context.Request.Names is null
            || Array.FindAll(frames, frame =>
                context.Request.Names.All(name => Table.Has(Words(frame.Value["names"]), name))
            )
                is not [var fitting]
        )
        {
            throw context.Request.IsOfLinks
                ? new InputException($"The R file has several data frames: {names}. Save that of the links alone.")
                : Ambiguities.WhichTable.Ask("The R file has several data frames.", names);
        }
        context.Notices.Add(
            new Notice(
                "sheet-chosen",
                $"Of the data frames {names}, {fitting.Name.Quoted()} has the columns, and is read."
            )
        );
        return fitting.Value;
    }

    private LoadedColumns Load(RObject frame)
    {
        string[] names = Words(frame["names"]);

        // Plain row numbers are stored as a missing value and their count.
        long rows =
            frame["row.names"] is { Length: 2 } compact && parser.Numbers(compact).ToArray() is [double.NaN, var count]
                ? (long)Math.Abs(count)
                : frame["row.names"].Length;
        var wanted = context.Request.Resolve(names);
        context.CheckSize(rows, wanted.Length);
        if (names.Length != frame.Items.Count || frame.Items.All(item => item.Value.Length != rows))
            throw new InvalidDataException("its data frame's columns do not match their names or its rows");
        return new LoadedColumns(
            names,
            Array.ConvertAll(wanted, column =>
                Read(names[column.Index], frame.Items[column.Index].Value, rows, column.IsId)
                ?? context.PassOver(names[column.Index], rows)
            )
        );
    }

    /// <summary>Null for a list or a matrix, which has no one value for a row.</summary>
    private Column? Read(string name, RObject vector, long rows, bool isId)
    {
        if (vector.Length != rows)
            return null;
        if (Is(vector, "sfc"))
            return Points(name, vector);
        if (Is(vector, "factor"))
            return Factor(name, vector);
        if (Is(vector, "Period"))
            return context.PassOver(name, rows, ColumnMeanings.PeriodRefusal);
        if (vector.Kind is not (RKind.Logicals or RKind.Integers or RKind.Reals or RKind.Texts))
            return null;

        bool isLong = Is(vector, "integer64");
        var builder = new ColumnBuilder(name, isId && (isLong || vector.Kind == RKind.Texts), context);
        string[] missingTexts = Words(vector["na_values"]);
        double[] missing = [.. parser.Numbers(vector["na_values"])];
        double[] range = [.. parser.Numbers(vector["na_range"])];
        foreach (string? text in parser.Texts(vector))
            builder.AddStored(missingTexts.Contains(text) ? "" : text);
        foreach (double number in parser.Numbers(vector))
        {
            if (isLong && BitConverter.DoubleToInt64Bits(number) is var whole)
            {
                builder.Add(ColumnMeanings.Digits(whole));
            }
            else
            {
                builder.Add(
                    missing.Contains(number) || (range is [var least, var most] && number >= least && number <= most)
                        ? double.NaN
                        : number
                );
            }
        }

        return Dress(builder.Finish(Words(vector["label"]).FirstOrDefault()), vector);
    }

    private Column Dress(Column column, RObject vector)
    {
        if (Is(vector, "Date") || Is(vector, "POSIXct"))
            return ColumnMeanings.AsDates(column, Is(vector, "Date") ? 1 : ColumnMeanings.SecondsInADay, 0);
        if (Is(vector, "difftime"))
        {
            return Words(vector["units"]) switch
            {
                ["secs"] => column.InUnit(TimeUnit.Seconds),
                ["mins"] => column.InUnit(TimeUnit.Minutes),
                ["hours"] => column.InUnit(TimeUnit.Hours),
                ["days"] => column.InUnit(TimeUnit.Days),
                _ => column.InUnit(TimeUnit.Weeks),
            };
        }
        if (vector.Kind == RKind.Logicals)
        {
            return ColumnMeanings.Labelled(
                column,
                new Dictionary<double, string> { [0] = "FALSE", [1] = "TRUE" },
                context
            );
        }

        string[] meanings = Words(vector["labels"]["names"]);
        string[] codes = [.. Words(vector["labels"]), .. parser.Numbers(vector["labels"]).Select(Phrases.Exact)];
        return meanings is []
            ? column
            : ColumnMeanings.Labelled(
                column,
                codes.Zip(meanings).DistinctBy(label => label.First).ToDictionary(),
                context
            );
    }

    /// <summary>A factor holds labels, even if they spell numbers or dates.</summary>
    private Column Factor(string name, RObject vector)
    {
        var factor = new Factor(Words(vector["levels"]), Is(vector, "ordered"));
        var builder = new ColumnBuilder(name, isId: true, context);
        foreach (double code in parser.Numbers(vector))
            builder.AddStored(double.IsNaN(code) ? "" : factor.Levels[(int)code - 1]);
        return builder.FinishAs(factor, Words(vector["label"]).FirstOrDefault());
    }

    private Column? Points(string name, RObject geometry)
    {
        RObject system = geometry["crs"];
        int place = Array.IndexOf(Words(system["names"]), "wkt");
        return !Is(geometry, "sfc_POINT")
            ? null
            : Projection.Points(
                name,
                geometry.Items.Select(point =>
                    parser.Numbers(point.Value).Take(2).ToArray() is [var x, var y] ? (x, y) : (double.NaN, double.NaN)
                ),
                place < 0 ? null : parser.Texts(system.Items[place].Value).FirstOrDefault()
            );
    }
}
