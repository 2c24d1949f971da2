namespace Spillover.Data;

internal enum ColumnKind
{
    Number,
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

    /// <summary>Its texts in the order that a data frame gave them, if it did.</summary>
    internal IReadOnlyList<string>? Order { get; private set; }

    /// <summary>The unit of its durations, if the file gave one.</summary>
    internal TimeUnit? Unit { get; private set; }

    internal string? Description { get; init; }

    /// <summary>How finely the file could store the numbers.</summary>
    internal Precision Precision { get; init; }

    /// <summary>
    /// Why a column that looks numeric was left as text. It is an error only if the column is used for its values.
    /// </summary>
    internal string? Fault { get; init; }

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

    internal Column Renamed(string name) =>
        new(name, Kind, Numbers, Codes, Levels)
        {
            ValueLabels = ValueLabels,
            TextLabels = TextLabels,
            Precision = Precision,
            Fault = Fault,
            Order = Order,
            Unit = Unit,
        };

    /// <summary>With the other rows missing.</summary>
    internal Column Only(bool[] kept) => At([.. kept.Select((isKept, row) => isKept ? row : -1)]);

    /// <summary>The values of these rows, in their order. A negative row gives a missing value.</summary>
    internal Column At(int[] rows) =>
        new(
            Name,
            Kind,
            Numbers is { } numbers ? Array.ConvertAll(rows, row => row < 0 ? double.NaN : numbers[row]) : null,
            Codes is { } codes ? Array.ConvertAll(rows, row => row < 0 ? -1 : codes[row]) : null,
            Levels
        )
        {
            ValueLabels = ValueLabels,
            TextLabels = TextLabels,
            Precision = Precision,
            Fault = Fault,
            Order = Order,
            Unit = Unit,
        };

    /// <summary>Whether two rows hold the same value, or are both missing.</summary>
    internal bool IsSame(int first, int second) =>
        Numbers is { } numbers ? numbers[first].Equals(numbers[second]) : Codes![first] == Codes[second];

    internal Column InOrder(IReadOnlyList<string> order)
    {
        var copy = (Column)MemberwiseClone();
        copy.Order = order;
        return copy;
    }

    internal Column InUnit(TimeUnit unit)
    {
        var copy = (Column)MemberwiseClone();
        copy.Unit = unit;
        return copy;
    }

    /// <summary>The place of a row's value in the column's order; the same for all if it has none.</summary>
    internal int Rank(int row) =>
        Order
            ?.TakeWhile(level =>
                level != Text(row) && !(Phrases.TryNumber(level, out double number) && number == Number(row))
            )
            .Count()
        ?? 0;

    internal void RequireSound()
    {
        if (Fault is not null)
            throw new InputException(Fault);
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
