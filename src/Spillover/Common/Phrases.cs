using System.Globalization;

namespace Spillover.Common;

/// <summary>Numbers and lists as they appear in messages, the same in every culture.</summary>
internal static class Phrases
{
    public const string Reshaping =
        "If the file has a column for each period, give it a row for each unit and period instead, and then name --id and --period: "
        + "use reshape long in Stata, pivot_longer in R, or wide_to_long in pandas.";

    /// <summary>The shortest text that reads back as the same number.</summary>
    public static string Exact(this double value) => (value + 0.0).ToString("R", CultureInfo.InvariantCulture);

    public static string Rounded(this double value, int digits = 3)
    {
        double rounded = value.ToDigits(digits);
        return Math.Abs(rounded) is >= 1e-5 and < 1e15
            ? rounded.ToString("0.####################", CultureInfo.InvariantCulture)
            : rounded.Exact().ToLowerInvariant();
    }

    /// <summary>Three digits, but never fewer than the whole number has.</summary>
    public static string Brief(this double value) =>
        Math.Abs(value) is >= 100 and < 1e15 ? Math.Round(value).Exact() : value.Rounded();

    public static double ToDigits(this double value, int digits) =>
        double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    public static string AsPValue(this double value) => value < 0.001 ? "< 0.001" : $"= {value.Rounded(2)}";

    public static string Percent(this double fraction) => (100 * fraction).Rounded() + "%";

    public static string Grouped(this long value) => value.ToString("N0", CultureInfo.InvariantCulture);

    public static string Grouped(this int value) => ((long)value).Grouped();

    public static string Counted(this int count, string noun) => $"{count.Grouped()} {noun}{(count == 1 ? "" : "s")}";

    public static bool TryNumber(ReadOnlySpan<char> text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);

    public static string Quoted(this string text) => $"'{(text.Length > 60 ? text[..57] + "..." : text)}'";

    /// <summary>A column's name as an expression must spell it.</summary>
    public static string InExpression(this string name) =>
        name is [var first, ..] and not ("N" or "NA")
        && !char.IsDigit(first)
        && name.All(letter => char.IsLetterOrDigit(letter) || letter == '_')
            ? name
            : $"[{name}]";

    /// <summary>As one argument of a POSIX shell.</summary>
    public static string InShell(this string argument) =>
        argument.Length > 0 && argument.All(letter => char.IsAsciiLetterOrDigit(letter) || "-_.,:/+=".Contains(letter))
            ? argument
            : $"'{argument.Replace("'", "'\\''")}'";

    public static string Listed(this IEnumerable<string> items, int most = 8)
    {
        List<string> all = [.. items];
        return string.Join(", ", all.Take(most))
            + (all.Count > most ? $" and {(all.Count - most).Grouped()} more" : "");
    }

    /// <summary>"Did you mean …?" where one choice is near, and otherwise the choices.</summary>
    public static string Suggest(string wanted, IReadOnlyCollection<string> choices)
    {
        var distance = new Fastenshtein.Levenshtein(wanted.ToUpperInvariant());
        string? nearest = choices.MinBy(choice => distance.DistanceFrom(choice.ToUpperInvariant()));
        return
            nearest is not null
            && distance.DistanceFrom(nearest.ToUpperInvariant()) <= Math.Max(1, (wanted.Length + 1) / 2)
            ? $"Did you mean {nearest.Quoted()}?"
            : $"Choose from {choices.Select(Quoted).Listed(12)}.";
    }
}
