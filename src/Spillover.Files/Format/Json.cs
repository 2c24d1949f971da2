using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Spillover.Files.Text;

namespace Spillover.Files.Format;

/// <summary>
/// The JSON of every saved file: snake_case names, null for a number that is not finite, and a format version first.
/// </summary>
[JsonSerializable(typeof(RunDocument))]
[JsonSerializable(typeof(ContrastDocument))]
[JsonSerializable(typeof(InfluenceDocument))]
[JsonSerializable(typeof(StudyDocument))]
[JsonSerializable(typeof(JournalDocument))]
[JsonSerializable(typeof(ReplicateRecord))]
[JsonSerializable(typeof(TableDescription))]
[JsonSerializable(typeof(FrameHeader))]
[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
internal sealed partial class Json : JsonSerializerContext
{
    public const int FormatVersion = 7;

    private static Json Configured =>
        field ??= new Json(
            new JsonSerializerOptions
            {
                PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
                RespectNullableAnnotations = true,
                RespectRequiredConstructorParameters = true,
                Converters =
                {
                    new NumberOrNull(),
                    Names<Dependence>(),
                    Names<EffectScale>(),
                    Names<AxisRecord>(),
                    Names<Assignment>(),
                    Names<FrameType>(),
                    Names<TimeUnit>(),
                },
            }
        );

    public static byte[] Write<T>(T value, bool indented)
    {
        using var buffer = new MemoryStream();
        using (
            var writer = new Utf8JsonWriter(
                buffer,
                new JsonWriterOptions
                {
                    Indented = indented,
                    NewLine = "\n",
                    Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
                }
            )
        )
        {
            JsonSerializer.Serialize(writer, value, Info<T>());
        }

        buffer.WriteByte((byte)'\n');
        return buffer.ToArray();
    }

    public static string Text<T>(T value) => Encoding.UTF8.GetString(Write(value, indented: true));

    public static TResult Read<T, TResult>(
        ReadOnlyMemory<byte> text,
        string path,
        Func<T, TResult> map,
        Action<JsonObject>? migrate = null,
        bool versioned = true
    ) => Mapped(path, () =>
        {
            using var document = JsonDocument.Parse(text);
            int version = versioned ? document.RootElement.GetProperty("format_version").GetInt32() : FormatVersion;
            if (version > FormatVersion)
            {
                throw new InputException(
                    $"'{path}' has format version {version}, from a later Spillover than this one ({Product.Version}), "
                        + $"which reads up to {FormatVersion}. Upgrade Spillover."
                );
            }

            if (version < 1)
                throw Damaged(path, "it has no valid format version");
            JsonObject? earlier = version < FormatVersion ? JsonNode.Parse(text.Span)?.AsObject() : null;
            if (earlier is not null)
                migrate?.Invoke(earlier);
            return map((earlier is null ? JsonSerializer.Deserialize(text.Span, Info<T>()) : Deserialize<T>(earlier))!);
        });

    public static T Deserialize<T>(JsonNode node) => node.Deserialize(Info<T>())!;

    /// <summary>Whatever goes wrong in making sense of a saved file's contents is damage to it.</summary>
    public static T Mapped<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception failure)
            when (failure
                    is JsonException
                        or KeyNotFoundException
                        or InvalidOperationException
                        or FormatException
                        or NotSupportedException
                        or ArgumentException
                        or NullReferenceException
            )
        {
            throw Damaged(path, "it is not the JSON that Spillover writes", failure);
        }
    }

    /// <summary>The names of the settings in which two values differ. A file's path is no setting.</summary>
    public static IEnumerable<string> Differences<T>(T first, T second) =>
        Differences(
            JsonSerializer.SerializeToNode(first, Info<T>()),
            JsonSerializer.SerializeToNode(second, Info<T>()),
            ""
        );

    public static InputException Damaged(string path, string problem, Exception? cause = null) =>
        new($"'{path}' is damaged: {problem}. Restore it from a copy, or run the command that made it again.", cause);

    private static IEnumerable<string> Differences(JsonNode? first, JsonNode? second, string name) =>
        first is JsonObject left && second is JsonObject right
            ? left.Where(property => property.Key != "file")
                .SelectMany(property => Differences(property.Value, right[property.Key], property.Key))
                .Distinct()
        : JsonNode.DeepEquals(first, second) ? []
        : [name];

    private static JsonTypeInfo<T> Info<T>() => (JsonTypeInfo<T>)Configured.Options.GetTypeInfo(typeof(T));

    private static JsonStringEnumConverter<T> Names<T>()
        where T : struct, Enum => new(JsonNamingPolicy.SnakeCaseLower, allowIntegerValues: false);

    private sealed class NumberOrNull : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.Null ? double.NaN : reader.GetDouble();

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options)
        {
            if (double.IsFinite(value))
                writer.WriteNumberValue(value + 0.0);
            else
                writer.WriteNullValue();
        }
    }
}
