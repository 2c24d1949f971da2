using System.Text;

namespace Spillover.Tests.Support;

/// <summary>A variable of doubles, perhaps with labels or a display format, or else of strings.</summary>
internal sealed record StataColumn(
    string Name,
    double[]? Numbers,
    Dictionary<int, string>? Labels = null,
    string[]? Texts = null,
    string Format = "%9.0g"
);

/// <summary>Writes small .dta files, in any of the formats 113 to 119 and either byte order.</summary>
internal sealed class StataWriter(int release, bool bigEndian)
{
    private const int TextWidth = 24;
    private readonly List<byte> _bytes = [];

    private bool Tagged => release >= 117;

    private int NameWidth => release <= 117 ? 33 : 129;

    public byte[] Write(params StataColumn[] columns)
    {
        int rows = columns[0].Numbers?.Length ?? columns[0].Texts!.Length;
        WriteHeader(columns.Length, rows);
        Section("variable_types", columns, column => Integer(
                column.Texts is not null ? TextWidth
                    : Tagged ? 65526
                    : 255,
                Tagged ? 2 : 1
            ));
        Section("varnames", columns, column => Text(column.Name, NameWidth));
        Section("sortlist", [0], _ => Text("", (columns.Length + 1) * (release == 119 ? 4 : 2)));
        Section("formats", columns, column => Text(
                column.Format,
                release == 113 ? 12
                    : release <= 117 ? 49
                    : 57
            ));
        Section("value_label_names", columns, column => Text(column.Labels is null ? "" : column.Name, NameWidth));
        Section("variable_labels", columns, _ => Text("", release <= 117 ? 81 : 321));
        Section("characteristics", [0], _ => Text("", Tagged ? 0 : 5));
        Section("data", Enumerable.Range(0, rows), row => Array.ForEach(columns, column =>
            {
                if (column.Texts is not null)
                {
                    Text(column.Texts[row], TextWidth);
                }
                else
                {
                    Integer(
                        BitConverter.DoubleToInt64Bits(
                            double.IsNaN(column.Numbers![row]) ? Math.ScaleB(1, 1023) : column.Numbers[row]
                        ),
                        8
                    );
                }
            }));
        Tag("<strls></strls>");
        Section("value_labels", columns.Where(column => column.Labels is not null), WriteLabels);
        Tag("</stata_dta>");
        return [.. _bytes];
    }

    private void WriteHeader(int columns, int rows)
    {
        Tag($"<stata_dta><header><release>{release}</release><byteorder>{(bigEndian ? "MSF" : "LSF")}</byteorder><K>");
        _bytes.AddRange(Tagged ? [] : new byte[] { (byte)release, (byte)(bigEndian ? 1 : 2), 1, 0 });
        Integer(columns, release == 119 ? 4 : 2);
        Tag("</K><N>");
        Integer(rows, release <= 117 ? 4 : 8);
        Tag("</N><label>");
        Text(
            "",
            !Tagged ? 99
                : release == 117 ? 1
                : 2
        );
        Tag("</label><timestamp>\0</timestamp></header><map>" + new string('\0', 14 * 8) + "</map>");
    }

    private void WriteLabels(StataColumn column)
    {
        int count = column.Labels!.Count,
            width = 48;
        Tag("<lbl>");
        Integer(8 + count * (8 + width), 4);
        Text(column.Name, NameWidth + 3);
        foreach (
            int value in (int[])
                [
                    count,
                    count * width,
                    .. Enumerable.Range(0, count).Select(index => index * width),
                    .. column.Labels.Keys,
                ]
        )
        {
            Integer(value, 4);
        }

        foreach (string label in column.Labels.Values)
            Text(label, width);
        Tag("</lbl>");
    }

    private void Section<T>(string tag, IEnumerable<T> items, Action<T> write)
    {
        Tag($"<{tag}>");
        items.ToList().ForEach(write);
        Tag($"</{tag}>");
    }

    private void Tag(string text) => _bytes.AddRange(Encoding.ASCII.GetBytes(Tagged ? text : ""));

    private void Text(string text, int width) =>
        _bytes.AddRange(
            (release <= 117 ? Encoding.Latin1 : Encoding.UTF8).GetBytes(text).Concat(new byte[width]).Take(width)
        );

    private void Integer(long value, int size) =>
        _bytes.AddRange(
            Enumerable.Range(0, size).Select(index => (byte)(value >> (8 * (bigEndian ? size - 1 - index : index))))
        );
}
