namespace Spillover.Data;

internal enum ColumnKind
{
    Number,

    /// <summary>Labels, which are compared as text. They have numbers only where the file stores them as codes.</summary>
    Category,
    Date,
}

/// <summary>One named column of numbers or of text.</summary>
public sealed class Column
{
    /// <summary>
    /// A column has numbers, codes into levels, or both: digits read from text, or numbers with labels.
    /// </summary>
    internal Column(string name, ColumnKind kind, double[]? numbers, int[]? codes = null, string[]? levels = null)
    {
        Name = name;
        Kind = kind;
        Numbers = numbers;
        Codes = codes;
        Levels = levels ?? [];
        Length = numbers?.Length ?? codes?.Length ?? 0;
    }

    /// <summary>With all that is known of another column.</summary>
    private Column(Column like, string name, double[]? numbers, int[]? codes)
        : this(name, like.Kind, numbers, codes, like.Levels)
    {
        ValueLabels = like.ValueLabels;
        TextLabels = like.TextLabels;
        Factor = like.Factor;
        IsStoredAsText = like.IsStoredAsText;
        IsPlanar = like.IsPlanar;
        Unit = like.Unit;
        Description = like.Description;
        Precision = like.Precision;
        Fault = like.Fault;
    }

    /// <summary>The name that options refer to.</summary>
    public string Name { get; }

    /// <summary>The number of rows.</summary>
    public int Length { get; }

    internal ColumnKind Kind { get; }

    /// <summary>NaN where missing. Dates are days since 1970.</summary>
    internal double[]? Numbers { get; }

    /// <summary>Negative where missing.</summary>
    internal int[]? Codes { get; }

    internal string[] Levels { get; }

    /// <summary>Labels of some or all of the numbers.</summary>
    internal IReadOnlyDictionary<double, string>? ValueLabels { get; init; }

    /// <summary>Labels of some or all of the texts.</summary>
    internal IReadOnlyDictionary<string, string>? TextLabels { get; init; }

    /// <summary>Null unless the file declared it one.</summary>
    internal Factor? Factor { get; init; }

    /// <summary>Whether the file stores it as text, though every text may spell a number or a date.</summary>
    internal bool IsStoredAsText { get; init; }

    /// <summary>Of points whose file names their projection: whether they are metres on a plane, and not degrees.</summary>
    internal bool? IsPlanar { get; init; }

    /// <summary>The unit of its durations, if the file gave one.</summary>
    internal TimeUnit? Unit { get; private init; }

    internal string? Description { get; init; }

    /// <summary>How finely the file could store the numbers.</summary>
    internal Precision Precision { get; init; }

    /// <summary>
    /// Why a column that looks numeric was left as text. It is an error only if the column is used for its values.
    /// </summary>
    internal CellFault? Fault { get; init; }

    /// <summary>A numeric column, in which NaN is missing.</summary>
    public static Column OfNumbers(string name, IEnumerable<double> values) =>
        new(name, ColumnKind.Number, [.. values]);

    /// <summary>A column of categories or ids, in which null and the empty text are missing.</summary>
    public static Column OfText(string name, IEnumerable<string?> values)
    {
        var levels = new LevelIndex();
        int[] codes = [.. values.Select(value => string.IsNullOrEmpty(value) ? -1 : levels.CodeOf(value))];
        return new Column(name, ColumnKind.Category, null, codes, levels.ToArray());
    }

    /// <summary>The value as a number; NaN if it is missing or the column is text.</summary>
    public double Number(int row) => Numbers?[row] ?? double.NaN;

    /// <summary>The value as text; null if it is missing.</summary>
    public string? Text(int row) =>
        IsMissing(row) ? null
        : Codes is null ? Number(row).Exact()
        : Levels[Codes[row]];

    /// <summary>The value's label, or else its text; null if it is missing.</summary>
    public string? Label(int row) =>
        IsMissing(row) ? null
        : Kind == ColumnKind.Category ? TextLabels?.GetValueOrDefault(Text(row) ?? "") ?? Text(row)
        : ValueLabels?.GetValueOrDefault(Number(row)) ?? Number(row).Exact();

    internal bool IsMissing(int row) => Codes is null ? double.IsNaN(Number(row)) : Codes[row] < 0;

    /// <summary>The same column of the file, understood in another way.</summary>
    internal Column Recast(
        ColumnKind kind,
        double[]? numbers,
        int[]? codes = null,
        string[]? levels = null,
        IReadOnlyDictionary<double, string>? labels = null
    ) =>
        new(Name, kind, numbers, codes, levels)
        {
            ValueLabels = labels,
            Description = Description,
            Precision = Precision,
        };

    internal Column Renamed(string name) => new(this, name, Numbers, Codes);

    internal Column WithCodes(int[] codes) => new(this, Name, Numbers, codes);

    /// <summary>Its texts as labels, so that 4.1 is not 4.10.</summary>
    internal Column AsLabels()
    {
        if (Kind == ColumnKind.Category || Codes is null)
            return this;
        var labels = new LevelIndex();
        int[] merged = Array.ConvertAll(Levels, level => labels.CodeOf(IdSpelling.Canonical(level)));
        return new(
            Name,
            ColumnKind.Category,
            null,
            Array.ConvertAll(Codes, code => code < 0 ? code : merged[code]),
            labels.ToArray()
        )
        {
            Description = Description,
        };
    }

    /// <summary>With the other rows missing.</summary>
    internal Column Only(bool[] kept) => At([.. kept.Select((isKept, row) => isKept ? row : -1)]);

    /// <summary>The values of these rows, in their order. A negative row gives a missing value.</summary>
    internal Column At(int[] rows) =>
        new(
            this,
            Name,
            Numbers is { } numbers ? Array.ConvertAll(rows, row => row < 0 ? double.NaN : numbers[row]) : null,
            Codes is { } codes ? Array.ConvertAll(rows, row => row < 0 ? -1 : codes[row]) : null
        );

    /// <summary>Whether two rows hold the same value, or are both missing.</summary>
    internal bool IsSame(int first, int second) =>
        Numbers is { } numbers ? numbers[first].Equals(numbers[second]) : Codes![first] == Codes[second];

    internal Column InUnit(TimeUnit unit) => new(this, Name, Numbers, Codes) { Unit = unit };

    internal Column WithTextLabels(IReadOnlyDictionary<string, string> labels) =>
        new(this, Name, Numbers, Codes) { TextLabels = labels };

    /// <summary>The place of a row's value among a factor's levels; the same for all in any other column.</summary>
    internal int Rank(int row) => Factor?.Levels.TakeWhile(level => level != Text(row)).Count() ?? 0;

    internal void RequireSound()
    {
        if (Fault is not null)
            throw Fault.Refusal();
    }

    /// <summary>
    /// Numbers the distinct values among the rows from 0, and gives a row that has each. Missing is −1.
    /// </summary>
    internal (int[] Codes, List<int> Examples) Distinct(int[] rows, bool asText)
    {
        var seen = new Dictionary<double, int>();
        List<int> examples = [];
        int[] codes = new int[rows.Length];
        int[]? text = asText || Numbers is null ? Codes : null;
        for (int i = 0; i < rows.Length; i++)
        {
            double key = text?[rows[i]] ?? Number(rows[i]);
            if (IsMissing(rows[i]))
            {
                codes[i] = -1;
            }
            else if (!seen.TryGetValue(key, out codes[i]))
            {
                seen[key] = codes[i] = examples.Count;
                examples.Add(rows[i]);
            }
        }
        return (codes, examples);
    }
}
