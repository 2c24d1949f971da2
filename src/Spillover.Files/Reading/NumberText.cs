using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace Spillover.Files.Reading;

/// <summary>Numbers as people write them, with either decimal mark.</summary>
internal static partial class NumberText
{
    private const int ExactDigits = 15;

    private static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    /// <summary>
    /// Digits with at most a minus sign and one decimal mark, and no leading zero that an id might need. Up to 15
    /// digits, one division of two exact numbers rounds correctly.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    public static bool TryPlain(ReadOnlySpan<char> text, char mark, out double value)
    {
        value = 0;
        int first = text is ['-', ..] ? 1 : 0,
            point = -1;
        long digits = 0;
        for (int i = first; i < text.Length; i++)
        {
            uint digit = (uint)(text[i] - '0');
            if (digit <= 9)
                digits = digits * 10 + digit;
            else if (text[i] == mark && point < 0)
                point = i;
            else
                return text[i] is 'e' or 'E' && TryGeneral(text, mark, out value);
        }
        int count = text.Length - first - (point < 0 ? 0 : 1);
        if (count == 0 || (count > 1 && text[first] == '0' && point != first + 1))
            return false;
        if (count > ExactDigits)
            return point >= 0 && TryGeneral(text, mark, out value);
        value = (first == 1 ? -digits : digits) / PowersOfTen[point < 0 ? 0 : text.Length - point - 1];
        return true;
    }

    /// <summary>
    /// The number under this decimal mark, allowing thousands separators; NaN if the text is not one.
    /// </summary>
    public static double Parse(string text, char mark)
    {
        if (IsAccountingNegative(text))
            return -Parse(text[(text[0] == '(' ? 1 : 0)..^1].Trim(), mark);
        if (TryPlain(text, mark, out double value) || TryGeneral(text = text.Replace('−', '-'), mark, out value))
            return value;
        if (text.TrimStart('+', '-').ToUpperInvariant() is "INF" or "INFINITY")
            return text[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
        return
            text is [_, _, _, _, _, ..]
            && (char.IsAsciiDigit(text[0]) || char.IsAsciiDigit(text[1]))
            && Grouped().Match(text) is { Success: true } match
            && match.Groups["separator"].Value is var separator
            && separator[0] != mark
            && TryGeneral(text.Replace(separator, ""), mark, out value)
            ? value
            : double.NaN;
    }

    /// <summary>As a program writes one.</summary>
    public static double Parse(ReadOnlySpan<char> text) =>
        TryPlain(text, '.', out double value) || TryGeneral(text, '.', out value) ? value : Parse(text.ToString(), '.');

    public static bool IsNumber(string text) => !double.IsNaN(Parse(text, '.')) || !double.IsNaN(Parse(text, ','));

    /// <summary>Has the form of (0.46) or 0.46-.</summary>
    public static bool IsAccountingNegative(string text) =>
        text is ['(', (>= '0' and <= '9') or '.' or ',', .., ')'] or [(>= '0' and <= '9') or '.' or ',', .., '-' or '−']
        && text[^2] is not ('-' or '−' or ')');

    /// <summary>The one mark under which the text is a number, if it is not one under both.</summary>
    public static char? OnlyMark(string text) =>
        (double.IsNaN(Parse(text, '.')), double.IsNaN(Parse(text, ','))) switch
        {
            (false, true) => '.',
            (true, false) => ',',
            _ => null,
        };

    private static bool TryGeneral(ReadOnlySpan<char> text, char mark, out double value)
    {
        value = 0;
        return !text.Contains(mark == '.' ? ',' : '.')
            && (mark != '\0' || !text.Contains(','))
            && double.TryParse(
                mark == ',' ? text.ToString().Replace(',', '.') : text,
                NumberStyles.Float,
                CultureInfo.InvariantCulture,
                out value
            )
            && !double.IsNaN(value);
    }

    [GeneratedRegex(
        @"^[-+]?[1-9][0-9]{0,2}(?<separator>[., '’\u00A0\u202F])[0-9]{3}(\k<separator>[0-9]{3})*(?!\k<separator>)([.,][0-9]+)?$"
    )]
    private static partial Regex Grouped();
}
