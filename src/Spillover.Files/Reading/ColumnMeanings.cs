namespace Spillover.Files.Reading;

/// <summary>What a file says of a column beyond its values: labels, or that it counts time.</summary>
internal static class ColumnMeanings
{
    public const double SecondsInADay = 86_400;
    public const double DaysFrom1960To1970 = 3653;
    public const string PeriodRefusal =
        "holds periods of the calendar, which have no one length. Convert them, as with lubridate::time_length(x, 'years')";

    /// <summary>Of R's integer64, whose least value is the missing one.</summary>
    public static string Digits(long whole) =>
        whole == long.MinValue ? "" : whole.ToString(System.Globalization.CultureInfo.InvariantCulture);

    /// <summary>Numbers that count from an epoch so many days before 1970, as days since 1970.</summary>
    public static Column AsDates(Column column, double perDay, double epoch) =>
        column.Recast(ColumnKind.Date, Array.ConvertAll(column.Numbers ?? [], value => value / perDay - epoch));

    /// <summary>
    /// A category if every value in use has a label, and otherwise numbers. Labels given to --na are missing.
    /// </summary>
    public static Column Labelled(Column column, IReadOnlyDictionary<double, string> labels, ReadContext context)
    {
        if (labels.Count == 0 || column.Numbers is not { } numbers)
            return column;

        MissingMarks marks = context.Missing(column.Name);
        HashSet<double> marked = [.. labels.Where(label => marks.IsGiven(label.Value)).Select(label => label.Key)];
        foreach (ref double number in numbers.AsSpan())
            number = marked.Contains(number) ? double.NaN : number;

        double[] used = [.. numbers.Distinct().Where(number => !double.IsNaN(number)).Order()];
        if (used.Length == 0 || !Array.TrueForAll(used, labels.ContainsKey))
            return column.Recast(ColumnKind.Number, numbers, labels: labels);

        int[] codes = Array.ConvertAll(numbers, number => Math.Max(-1, Array.BinarySearch(used, number)));
        return column.Recast(
            ColumnKind.Category,
            numbers,
            codes,
            Array.ConvertAll(used, number => labels[number]),
            labels
        );
    }

    /// <summary>Texts keep their stored spelling, and their labels serve to name them.</summary>
    public static Column Labelled(Column column, IReadOnlyDictionary<string, string> labels, ReadContext context)
    {
        Dictionary<double, string> byNumber = [];
        foreach (var (text, label) in labels)
        {
            if (Phrases.TryNumber(text, out double number))
                byNumber[number] = label;
        }

        if (column is not { Numbers: null, Codes: { } codes })
            return Labelled(column, byNumber, context);

        MissingMarks marks = context.Missing(column.Name);
        bool[] marked = Array.ConvertAll(column.Levels, level =>
            labels.TryGetValue(level, out string? label) && marks.IsGiven(label)
        );
        return labels.Count == 0
            ? column
            : column
                .WithCodes(Array.ConvertAll(codes, code => code < 0 || marked[code] ? -1 : code))
                .WithTextLabels(labels);
    }
}
