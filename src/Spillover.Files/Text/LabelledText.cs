using System.Text.Json;
using Spillover.Files.Reading;

namespace Spillover.Files.Text;

/// <summary>
/// Delimited text under a first line that gives its columns' value labels as JSON, or as a list their order. It is how the R and Python packages
/// pass a data frame, so that labels count as they do in a file.
/// </summary>
internal static class LabelledText
{
    public static ReadOnlySpan<byte> Opening => "#spillover-labels "u8;

    public static LoadedColumns Read(Stream stream, ReadContext context)
    {
        stream.Position = Opening.Length;
        var (labels, orders) = FileErrors.AsDamage(() => ReadLabels(stream));
        var (names, columns) = DelimitedReader.Read(stream, context);
        return new LoadedColumns(
            names,
            [
                .. columns.Select(column =>
                    labels.TryGetValue(column.Name, out var own) ? ColumnMeanings.Labelled(column, own, context.Missing)
                    : orders.TryGetValue(column.Name, out string[]? order) ? column.InOrder(order)
                    : column
                ),
            ]
        );
    }

    private static (
        Dictionary<string, Dictionary<string, string>> Labels,
        Dictionary<string, string[]> Orders
    ) ReadLabels(Stream stream)
    {
        using var line = new MemoryStream();
        while (stream.ReadByte() is >= 0 and not '\n' and var next && line.Length < Limits.LoadedText)
            line.WriteByte((byte)next);

        using var document = JsonDocument.Parse(line.ToArray());
        Dictionary<string, Dictionary<string, string>> columns = [];
        Dictionary<string, string[]> orders = [];
        foreach (var column in document.RootElement.EnumerateObject())
        {
            if (column.Value.ValueKind == JsonValueKind.Array)
            {
                orders[Names.Clean(column.Name)] =
                [
                    .. column.Value.EnumerateArray().Select(level => Names.Clean(level.GetString() ?? "")),
                ];
                continue;
            }

            Dictionary<string, string> labels = columns[Names.Clean(column.Name)] = [];
            foreach (var label in column.Value.EnumerateObject())
            {
                if (Names.Clean(label.Value.GetString() ?? "") is { Length: > 0 } text)
                    labels[Names.Clean(label.Name)] = text;
            }
        }
        return (columns, orders);
    }
}
