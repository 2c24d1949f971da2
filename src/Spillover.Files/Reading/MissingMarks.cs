namespace Spillover.Files.Reading;

/// <summary>The texts and numbers that stand for a missing value.</summary>
internal sealed class MissingMarks(IReadOnlyList<string> given)
{
    private readonly string[] _texts = [.. given.Select(text => text.Trim())];
    private readonly double[] _numbers =
    [
        .. given
            .Select(text => Phrases.TryNumber(text, out double number) ? number : double.NaN)
            .Where(double.IsFinite),
    ];

    public bool Covers(ReadOnlySpan<char> text) =>
        text is "" or "NA" or "." or "#N/A" or "<NA>" or ['.', >= 'a' and <= 'z']
        || text.Equals("NaN", StringComparison.OrdinalIgnoreCase)
        || IsGiven(text);

    public bool Covers(double number) => _numbers.Length > 0 && _numbers.AsSpan().Contains(number);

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
