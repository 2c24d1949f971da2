namespace Spillover.Files.Reading;

/// <summary>The texts and numbers that stand for a missing value.</summary>
internal sealed class MissingMarks(IReadOnlyList<string> given)
{
    private readonly string[] _texts = [.. given.Select(text => text.Trim())];

    /// <summary>Says "no answer" in any column.</summary>
    public static bool IsNotAvailable(string text) => text.ToUpperInvariant() is "N/A" or "N.A." or "#NULL!";

    /// <summary>Says so among numbers, dates or yes and no, but could be a level among other words.</summary>
    public static bool IsPlaceholder(string text) =>
        text.ToUpperInvariant() is "-" or "--" or "–" or "—" or "−" or ".." or "NA" or "NAN" or "NULL";

    /// <summary>Those of the marks that apply to a column. One that is written COLUMN=VALUE applies to that alone.</summary>
    public static MissingMarks Of(string column, IReadOnlyList<string> given) =>
        new([
            .. given
                .Select(Split)
                .Where(mark => mark.Column is "" || Table.SameName(mark.Column, column))
                .Select(mark => mark.Value),
        ]);

    /// <summary>Refuses a mark for a column that the file lacks, which would otherwise do nothing.</summary>
    public static void RequireColumns(IReadOnlyList<string> given, IReadOnlyList<string> names)
    {
        if (
            given.FirstOrDefault(mark => Split(mark).Column is not "" and var column && !Table.Has(names, column)) is
            { } odd
        )
        {
            throw new InputException(
                $"--na {odd.Quoted()} names no column of the file. {Phrases.Suggest(Split(odd).Column, [.. names])} For a value with = in it, put its column or another = before it."
            );
        }
    }

    public bool Covers(ReadOnlySpan<char> text) =>
        text is "" or "NA" or "NaN" or "nan" or "." or "#N/A" or "<NA>" or ['.', >= 'a' and <= 'z'] || IsGiven(text);

    /// <summary>
    /// The numbers given, as typed and as stored. A fraction also matches its float, which may have been widened since.
    /// </summary>
    public double[] Numbers(Precision precision)
    {
        List<double> numbers = [];
        foreach (string text in _texts)
        {
            if (Phrases.TryNumber(text, out double number))
            {
                numbers.AddRange(
                    number,
                    precision.Stored(number),
                    double.IsInteger(number) ? number : Precision.Single.Stored(number)
                );
            }
        }
        return [.. numbers.Distinct()];
    }

    public bool IsGiven(ReadOnlySpan<char> text)
    {
        foreach (string mark in _texts)
        {
            if (text.Equals(mark, StringComparison.OrdinalIgnoreCase))
                return true;
        }
        return false;
    }

    // A label such as "98 = no answer" begins with its code, and no column's name does.
    private static (string Column, string Value) Split(string mark) =>
        mark.Split('=', 2) is [var column, var value] && !Phrases.TryNumber(column, out _)
            ? (column.Trim(), value)
            : ("", mark);
}
