namespace Spillover.Files.Reading;

/// <summary>The texts and numbers that stand for a missing value.</summary>
internal sealed class MissingMarks(IReadOnlyList<string> given)
{
    private readonly string[] _texts = [.. given.Select(text => text.Trim())];

    /// <summary>Says "no answer" in any column.</summary>
    public static bool IsNotAvailable(string text) => text.ToUpperInvariant() is "N/A" or "N.A." or "#NULL!";

    /// <summary>Says so among numbers, dates or yes and no, but could be a level among other words.</summary>
    public static bool IsPlaceholder(string text) =>
        text.ToUpperInvariant() is "-" or "--" or "–" or "—" or "−" or ".." or "NA" or "NULL";

    public bool Covers(ReadOnlySpan<char> text) =>
        text is "" or "NA" or "." or "#N/A" or "<NA>" or ['.', >= 'a' and <= 'z']
        || text.Equals("NaN", StringComparison.OrdinalIgnoreCase)
        || IsGiven(text);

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
}
