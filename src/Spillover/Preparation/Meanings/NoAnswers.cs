using System.Text.RegularExpressions;

namespace Spillover.Preparation.Meanings;

/// <summary>The codes and words with which surveys record that there is no answer.</summary>
internal static partial class NoAnswers
{
    public static bool IsCode(double value) => Code().IsMatch(value.ToDigits(Math.Abs(value) < 1e7 ? 7 : 15).Exact());

    public static bool IsLabel(string label) => Words().IsMatch(label);

    /// <summary>What follows --na to mark a value in one column.</summary>
    public static string Mark(Column column, string value) => Syntax.Bracketed($"{column.Name}={value}").InShell();

    [GeneratedRegex(@"^-?([789]|9+[6-9]|7{2,}|8{2,}|9+\.9+[89]?)$")]
    private static partial Regex Code();

    [GeneratedRegex(
        @"^[^\p{L}]*(do(es)?(n.?t| not) know|dk|refus(ed|al)|missing|unknown|no (answer|response)|not (known|stated|answered|applicable|available|asked|recorded))\b",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Words();
}
