using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Spillover.Files.Designs;

/// <summary>One table of a TOML file, whose every complaint names its line.</summary>
internal sealed class TomlSection
{
    private const int DeepestNesting = 8;
    private readonly string _file;
    private readonly SyntaxNode _start;
    private readonly Dictionary<string, KeyValueSyntax> _entries;

    private TomlSection(string file, string[] path, SyntaxNode start, IEnumerable<KeyValueSyntax> entries) =>
        (_file, Path, _start, _entries) = (
            file,
            path,
            start,
            entries
                .DistinctBy(entry => string.Join('.', Parts(entry.Key)))
                .ToDictionary(entry => string.Join('.', Parts(entry.Key)))
        );

    /// <summary>The parts of its heading; none for the top of the file.</summary>
    public string[] Path { get; }

    /// <summary>The top of the file, then its tables in order.</summary>
    public static List<TomlSection> Parse(string text, string file)
    {
        // The parser recurses, and no design nests.
        int depth = 0;
        if (
            text.Any(letter =>
                (
                    depth = Math.Max(
                        0,
                        depth
                            + (
                                letter is '[' or '{' ? 1
                                : letter is ']' or '}' ? -1
                                : 0
                            )
                    )
                ) > DeepestNesting
            )
        )
        {
            throw new InputException(
                $"{file} nests brackets more than {DeepestNesting} deep. A design needs only flat lists."
            );
        }

        DocumentSyntax document = SyntaxParser.Parse(text, file, true);
        if (document.HasErrors && document.Diagnostics[0] is var error)
        {
            throw new InputException(
                $"{file}, line {error.Span.Start.Line + 1}: {error.Message.TrimEnd('.')}. "
                    + "Correct the TOML; text and expressions go in quotes."
            );
        }

        return
        [
            new TomlSection(file, [], document, document.KeyValues),
            .. document.Tables.Select(table => new TomlSection(
                file,
                Parts(table.Name),
                table.Name ?? (SyntaxNode)table,
                table.Items
            )),
        ];
    }

    public string Place(string? key) =>
        $"{_file}, line "
        + $"{(key is not null && _entries.TryGetValue(key, out var entry) ? entry.Key ?? _start : _start).Span.Start.Line + 1}";

    public InputException Error(string? key, string problem) => new($"{Place(key)}: {problem}");

    public T At<T>(string key, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException failure)
        {
            throw Error(key, failure.Message);
        }
    }

    public void Allow(params string[] keys)
    {
        if (_entries.Keys.Except(keys).FirstOrDefault() is { } unknown)
            throw Error(unknown, $"there is no setting {unknown.Quoted()} here. {Phrases.Suggest(unknown, keys)}");
    }

    /// <summary>A text, or a number as text.</summary>
    public string? Text(string key) =>
        Value(key) switch
        {
            null => null,
            StringValueSyntax text => text.Value,
            var other => Number(other)?.Exact() ?? throw Error(key, $"{key} must be a number, or text in quotes."),
        };

    public double? Number(string key) =>
        Value(key) is { } value ? Number(value) ?? throw Error(key, $"{key} must be a number.") : null;

    public double[]? Numbers(string key) =>
        Value(key) switch
        {
            null => null,
            ArraySyntax list when list.Items.All(item => Number(item.Value) is not null) =>
            [
                .. list.Items.Select(item => Number(item.Value) ?? 0),
            ],
            _ => throw Error(key, $"{key} must be a list of numbers, such as [1, 2, 1]."),
        };

    public bool Flag(string key) =>
        Value(key) is { } value
        && (value as BooleanValueSyntax ?? throw Error(key, $"{key} must be true or false.")).Value;

    private static double? Number(ValueSyntax? value) =>
        value switch
        {
            IntegerValueSyntax integer => integer.Value,
            FloatValueSyntax real when double.IsFinite(real.Value) => real.Value,
            _ => null,
        };

    private static string[] Parts(KeySyntax? key) =>
        key is null
            ? []
            :
            [
                .. key
                    .DotKeys.Select(part => part.Key)
                    .Prepend(key.Key)
                    .Select(part =>
                        (part is StringValueSyntax quoted ? quoted.Value : (part as BareKeySyntax)?.Key?.Text) ?? ""
                    ),
            ];

    private ValueSyntax? Value(string key) => _entries.GetValueOrDefault(key)?.Value;
}
