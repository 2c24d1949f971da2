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
        using var text = new StreamReader(
            stream,
            context.GivenEncoding() ?? context.GuessedEncoding(),
            leaveOpen: true
        );
        bool hasValues = Extension(name) == ".GWT";
        string[] names = hasValues ? ["ego", "alter", LinkList.DistanceOrWeight] : ["ego", "alter"];
        ColumnBuilder[] builders =
        [
            .. names.Select((column, place) => new ColumnBuilder(column, isId: place < 2, context)),
        ];
        long rows = 0;
        using IEnumerator<string[]> lines = Lines(text).GetEnumerator();
        if (!lines.MoveNext() || lines.Current is not ([_] or ["0", _, _, _, ..] or ["0", _]))
            throw new InvalidDataException("its first line is not the header that GeoDa writes");
        foreach (string[] link in hasValues ? Pairs(lines) : Lists(lines))
        {
            context.CheckSize(++rows, names.Length);
            foreach (var (builder, field) in builders.Zip(link))
                builder.Add(field);
        }

        return new LoadedColumns(names, Array.ConvertAll(builders, builder => builder.Finish()));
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

    private static IEnumerable<string[]> Pairs(IEnumerator<string[]> lines)
    {
        while (lines.MoveNext())
        {
            yield return lines.Current is [_, _, _] link
                ? link
                : throw new InvalidDataException(
                    $"the line {string.Join(' ', lines.Current).Quoted()} is not two ids and a number"
                );
        }
    }

    private static IEnumerable<string[]> Lists(IEnumerator<string[]> lines)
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
            foreach (string neighbour in count == 0 ? [] : lines.Current)
                yield return [unit, neighbour];
        }
    }
}
