namespace Spillover.Options;

/// <summary>
/// The one declaration of an option: its name, help, parsing and check, and how it is saved and echoed. A name without
/// "--" is a property that only the library has.
/// </summary>
internal sealed record Setting(string Name, Func<AnalysisOptions, object?> Value)
{
    /// <summary>The options when none is given.</summary>
    public static AnalysisOptions Blank { get; } = new() { Treatment = "" };

    public string Help { get; init; } = "";
    public string Placeholder { get; init; } = "";
    public Arity Arity { get; init; }
    public Func<AnalysisOptions, string[], AnalysisOptions>? Parse { get; init; }
    public bool IsRequired { get; init; }

    /// <summary>It picks or reads the data, which a study draws for itself.</summary>
    public bool IsAboutFile { get; init; }

    /// <summary>Whether its value names columns that the data must have.</summary>
    public bool NamesColumns { get; init; }

    /// <summary>Whether its value only turns something off, and so holds of a question that never had it.</summary>
    public Func<AnalysisOptions, bool> AsksNothing { get; init; } = _ => false;

    /// <summary>What is wrong with its value, if anything.</summary>
    public Func<AnalysisOptions, string?> Problem { get; init; } = _ => null;

    /// <summary>Its member in saved settings, which must never change; null if it is not saved.</summary>
    public string? Key { get; init; }

    /// <summary>Its value where a question takes it, if that is not as given: with its default filled in, say.</summary>
    public Func<AnalysisOptions, object?>? Used { get; init; }

    /// <summary>
    /// Its part of the reproducing command, where that is not just its saved value. The flag says that a study is
    /// meant.
    /// </summary>
    public Func<RunSettings, bool, string[]>? Echo { get; init; }

    public static Setting Of<T>(
        string name,
        Syntax<T> syntax,
        string help,
        Func<AnalysisOptions, object?> get,
        Func<AnalysisOptions, T, AnalysisOptions> set
    ) =>
        new(name, get)
        {
            Key = name[2..].Replace('-', '_'),
            Help = help,
            Placeholder = syntax.Placeholder,
            Arity = syntax.Arity,
            NamesColumns = syntax.Placeholder is "COLUMN" or "COLUMNS",
            Parse = (options, texts) => set(options, syntax.Parse(name, texts)),
        };

    public static Setting OfFile<T>(
        string name,
        Syntax<T> syntax,
        string help,
        Func<AnalysisOptions, object?> get,
        Func<AnalysisOptions, T, AnalysisOptions> set
    ) => Of(name, syntax, help, get, set) with { IsAboutFile = true };

    public bool IsGiven(AnalysisOptions options) =>
        Value(options) switch
        {
            IReadOnlyCollection<object> { Count: 0 } when Value(Blank) is not null => false,
            var value => !Equals(value, Value(Blank)),
        };

    /// <summary>Null, a boolean, a long, a double, a text or a list of texts.</summary>
    public object? Saved(AnalysisOptions options, bool isTaken = true) =>
        (
            isTaken ? Used ?? Value
            : AsksNothing(options) ? _ => null
            : Value
        )(options) switch
        {
            int whole => (long)whole,
            Enum choice => choice.ToString().ToLowerInvariant(),
            IReadOnlyCollection<object> { Count: 0 } => Array.Empty<string>(),
            var plain => plain,
        };

    /// <summary>A choice is left out where it is the usual one.</summary>
    public string[] Arguments(RunSettings settings, bool isStudy) =>
        Echo is { } echo ? echo(settings, isStudy)
        : Key is null || Parse is null || (Value(Blank) is Enum && Equals(settings[this], Saved(Blank))) ? []
        : Syntax.Arguments(Name, Arity, settings[this]);
}

/// <summary>Options that belong together.</summary>
/// <param name="Settings">In the order of the reproducing command.</param>
/// <param name="Purpose">What they are for, as it follows "It is for", where a refusal should say so.</param>
/// <param name="Conflict">What is wrong with them taken together, if anything.</param>
internal sealed record SettingGroup(
    Setting[] Settings,
    string? Purpose = null,
    Func<AnalysisOptions, string?>? Conflict = null
);
