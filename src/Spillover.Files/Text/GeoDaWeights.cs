using Spillover.Files.Reading;

namespace Spillover.Files.Text;

/// <summary>
/// Reads GeoDa's files of neighbours as an edge list. Under a header, a GAL file has each unit
/// with its count and then its neighbours, and a GWT file has a pair and a number on each line.
/// </summary>
internal static class GeoDaWeights
{
    public static bool Describes(string name) => Extension(name) is ".GAL" or ".GWT";

    public static LoadedColumns Read(Stream stream, string name, ReadContext context)
    {
        context.DecimalMark ??= '.';
        using var text = new StreamReader(stream, context.Encoding, leaveOpen: true);
        bool hasValues = Extension(name) == ".GWT";
        string[] names = hasValues ? ["ego", "alter", LinkList.DistanceOrWeight] : ["ego", "alter"];
        ColumnBuilder[] builders =
        [
            .. names.Select((column, place) => new ColumnBuilder(column, isId: place < 2, context)),
        ];
        long rows = 0;
        using IEnumerator<string[]> lines = Lines(text).GetEnumerator();
        LinkLabels header = Header(lines.MoveNext() ? lines.Current : []);
        List<string> units = [];
        foreach (string[] link in hasValues ? Pairs(lines, units) : Lists(lines, units))
        {
            context.CheckSize(++rows, names.Length);
            foreach (var (builder, field) in builders.Zip(link))
                builder.Add(field);
        }

        if (!hasValues && units.Count != header.Units)
        {
            throw new InvalidDataException(
                $"it has {units.Count.Grouped()} of the {header.Units.Counted("unit")} that its header promises"
            );
        }

        context.LinkLabels = header with { CountsFrom = FirstOfCount(units, header.Units) };
        return new LoadedColumns(names, Array.ConvertAll(builders, builder => builder.Finish()));
    }

    /// <summary>The number of units alone; or 0, that number, and the names of the map and of its column of ids.</summary>
    private static LinkLabels Header(string[] line) =>
        line switch
        {
            [var only] when int.TryParse(only, out int units) => new(units),
            ["0", var count, .. var names] when int.TryParse(count, out int units) => new(
                units,
                names is [_, .., not "unknown" and var key] ? key : null
            ),
            _ => throw new InvalidDataException("its first line is not the header that GeoDa writes"),
        };

    /// <summary>Null unless every label could be a position among so many units.</summary>
    private static int? FirstOfCount(List<string> labels, int units)
    {
        int first = labels.Contains("0") ? 0 : 1;
        return labels.TrueForAll(label => int.TryParse(label, out int place) && place >= first && place < first + units)
            ? first
            : null;
    }

    private static string Extension(string name) =>
        Path.GetExtension(name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? name[..^3] : name)
            .ToUpperInvariant();

    private static IEnumerable<string[]> Lines(TextReader text)
    {
        while (text.ReadLine() is { } line)
        {
            if (line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries) is [_, ..] fields)
                yield return fields;
        }
    }

    private static IEnumerable<string[]> Pairs(IEnumerator<string[]> lines, List<string> units)
    {
        while (lines.MoveNext())
        {
            string[] link = lines.Current is [_, _, _]
                ? lines.Current
                : throw new InvalidDataException(
                    $"the line {string.Join(' ', lines.Current).Quoted()} is not two ids and a number"
                );
            if (units is [] || units[^1] != link[0])
                units.Add(link[0]);
            yield return link;
        }
    }

    private static IEnumerable<string[]> Lists(IEnumerator<string[]> lines, List<string> units)
    {
        while (lines.MoveNext())
        {
            if (lines.Current is not [var unit, var number] || !int.TryParse(number, out int count))
            {
                throw new InvalidDataException(
                    $"the line {string.Join(' ', lines.Current).Quoted()} is not an id and its number of neighbours"
                );
            }
            if (count != 0 && !(lines.MoveNext() && lines.Current.Length == count))
            {
                throw new InvalidDataException(
                    $"the unit {unit.Quoted()} does not have the {count} neighbours that it claims"
                );
            }
            units.Add(unit);
            foreach (string neighbour in count == 0 ? [] : lines.Current)
                yield return [unit, neighbour];
        }
    }
}
