using System.Text;

namespace Spillover.Files.Parquet;

/// <summary>
/// A structure in Thrift's compact protocol, in which Parquet keeps its metadata. Fields go by their numbers in
/// parquet.thrift.
/// </summary>
internal sealed class Thrift
{
    private const int DeepestNesting = 16;

    private readonly Dictionary<long, object> _fields = [];

    public Thrift(ByteCursor bytes, int depth = 0)
    {
        long id = 0;
        while (bytes.Byte() is not 0 and var header)
        {
            id = header >> 4 == 0 ? bytes.ZigZag() : id + (header >> 4);

            // A boolean field has its value in its type.
            int type = header & 0xF;
            _fields[id] = type is 1 or 2
                ? type == 1
                    ? 1L
                    : 0L
                : Value(bytes, type, depth);
        }
    }

    /// <summary>Which member a union holds.</summary>
    public long Member => _fields.Keys.FirstOrDefault();

    public long? Number(int id) => _fields.GetValueOrDefault(id) as long?;

    public long Required(int id) => Number(id) ?? throw new InvalidDataException("its metadata are incomplete");

    public string Text(int id) =>
        _fields.GetValueOrDefault(id) is ReadOnlyMemory<byte> text ? Encoding.UTF8.GetString(text.Span) : "";

    public Thrift? Struct(int id) => _fields.GetValueOrDefault(id) as Thrift;

    public Thrift RequiredStruct(int id) => Struct(id) ?? throw new InvalidDataException("its metadata are incomplete");

    public Thrift[] Structs(int id) => [.. (_fields.GetValueOrDefault(id) as List<object> ?? []).OfType<Thrift>()];

    private static object Value(ByteCursor bytes, int type, int depth) =>
        type switch
        {
            _ when depth > DeepestNesting => throw new InvalidDataException("its metadata nest too deeply"),
            1 or 2 or 3 => (long)bytes.Byte(),
            4 or 5 or 6 => bytes.ZigZag(),
            7 => bytes.Take(sizeof(double)),
            8 => bytes.Take(bytes.Varint()),
            9 or 10 => List(bytes, depth + 1),
            12 => new Thrift(bytes, depth + 1),
            _ => throw new InvalidDataException("its metadata have a field of no known type"),
        };

    private static List<object> List(ByteCursor bytes, int depth)
    {
        int header = bytes.Byte();
        List<object> items = [];
        for (long count = header >> 4 == 0xF ? bytes.Varint() : header >> 4; count > 0; count--)
            items.Add(Value(bytes, header & 0xF, depth));
        return items;
    }
}
