using System.Buffers.Binary;
using System.Text;

namespace Spillover.Files.Parquet;

/// <summary>A duration's ticks in a second, and whether a column was a category.</summary>
internal sealed record ArrowField(double? DurationTicks, bool IsCategory, bool IsOrdered);

/// <summary>
/// Parquet has no type for a duration or a category, so Arrow keeps those in a schema of its own. That is
/// a FlatBuffers message, whose fields go by their places in Arrow's Message.fbs and Schema.fbs.
/// </summary>
internal sealed class ArrowSchema(byte[] message)
{
    private const int DurationType = 18;
    private const int Milliseconds = 1;

    /// <summary>By the columns' names.</summary>
    public static Dictionary<string, ArrowField> Fields(Thrift metadata) =>
        Array.Find(metadata.Structs(5), pair => pair.Text(1) == "ARROW:schema") is { } saved
            ? new ArrowSchema(Convert.FromBase64String(saved.Text(2))).Fields()
            : [];

    private Dictionary<string, ArrowField> Fields()
    {
        // The message follows its length, and in later versions a mark of continuation.
        int root = Follow(Int32(0) == -1 ? 8 : 4);
        Dictionary<string, ArrowField> found = [];
        if (Member(root, 2) is not { } header || Member(Follow(header), 1) is not { } list)
            return found;
        int fields = Follow(list);
        for (int index = 0; index < Int32(fields); index++)
        {
            int field = Follow(fields + 4 + 4 * index);
            double? ticks =
                Member(field, 2) is { } kind && message[kind] == DurationType && Member(field, 3) is { } type
                    ? Math.Pow(1000, Member(Follow(type), 0) is { } unit ? Int16(unit) : Milliseconds)
                    : null;
            if (Member(field, 0) is { } name)
            {
                found[Encoding.UTF8.GetString(message, Follow(name) + 4, Int32(Follow(name)))] = new ArrowField(
                    ticks,
                    IsCategory: Member(field, 4) is not null,
                    IsOrdered: Member(field, 4) is { } levels
                        && Member(Follow(levels), 2) is { } flag
                        && message[flag] != 0
                );
            }
        }

        return found;
    }

    /// <summary>Where a table's member lies; null if it has its default.</summary>
    private int? Member(int table, int place)
    {
        int index = table - Int32(table);
        int entry = 4 + 2 * place;
        return entry < Int16(index) && Int16(index + entry) is > 0 and var offset ? table + offset : null;
    }

    private int Follow(int pointer) => pointer + Int32(pointer);

    private int Int32(int position) => BinaryPrimitives.ReadInt32LittleEndian(message.AsSpan(position));

    private int Int16(int position) => BinaryPrimitives.ReadUInt16LittleEndian(message.AsSpan(position));
}
