namespace Spillover.Files.R;

/// <summary>
/// The kinds of object that R's serialisation has, by their codes in "R Internals".
/// </summary>
internal enum RKind
{
    Symbol = 1,
    Pairs = 2,
    Closure = 3,
    Environment = 4,
    Promise = 5,
    Call = 6,
    Special = 7,
    Builtin = 8,
    Text = 9,
    Logicals = 10,
    Integers = 13,
    Reals = 14,
    Complexes = 15,
    Texts = 16,
    Dots = 17,
    List = 19,
    Expressions = 20,
    ByteCode = 21,
    Pointer = 22,
    WeakReference = 23,
    Bytes = 24,
    S4 = 25,
    Alternative = 238,
    PairsWithAttributes = 239,
    CallWithAttributes = 240,
    EmptyEnvironment = 241,
    BaseEnvironment = 242,
    RepeatedCall = 243,
    FirstOfRepeatedCalls = 244,
    Persistent = 247,
    Package = 248,
    Namespace = 249,
    BaseNamespace = 250,
    MissingArgument = 251,
    Unbound = 252,
    GlobalEnvironment = 253,
    Null = 254,
    Reference = 255,
}

/// <summary>
/// One object of a file. A vector's values stay in the file until they are asked for.
/// </summary>
internal sealed record RObject(RKind Kind)
{
    public static RObject Null { get; } = new(RKind.Null);

    public long Length { get; init; }

    /// <summary>Where a vector's values begin.</summary>
    public long Position { get; init; }

    /// <summary>Of a sequence that is stored by these alone.</summary>
    public (double First, double Step)? Sequence { get; init; }

    /// <summary>Of a symbol or a text.</summary>
    public string? Name { get; init; }

    /// <summary>Of texts that R has yet to make from these numbers.</summary>
    public RObject? Spelled { get; init; }

    /// <summary>Of a list, or of pairs with their tags.</summary>
    public IReadOnlyList<(string? Tag, RObject Value)> Items { get; init; } = [];

    public IReadOnlyList<(string? Tag, RObject Value)> Attributes { get; init; } = [];

    public RObject this[string attribute] => Attributes.FirstOrDefault(own => own.Tag == attribute).Value ?? Null;
}
