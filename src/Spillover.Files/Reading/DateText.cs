using System.Globalization;
using System.Text.RegularExpressions;

namespace Spillover.Files.Reading;

/// <summary>Dates written as text, read as days since 1970.</summary>
internal static partial class DateText
{
    private static readonly string[] Times =
    [
        "",
        " H:mm",
        " H:mm:ss.FFFFFFFK",
        "'T'H:mm",
        "'T'H:mm:ss.FFFFFFFK",
        " h:mm tt",
        " h:mm:ss tt",
    ];
    private static readonly string[] Unambiguous =
    [
        "yyyy-M-d",
        "yyyy/M/d",
        "d.M.yyyy",
        "d.M.yy",
        "dMMMyyyy",
        "d-MMM-yyyy",
        "d-MMM-yy",
        "d MMM yyyy",
        "d MMMM yyyy",
        "MMM d, yyyy",
        "MMMM d, yyyy",
    ];
    private static readonly string[] DayFirst = WithTimes(["d/M/yyyy", "d-M-yyyy", "d/M/yy"]);
    private static readonly string[] MonthFirst = WithTimes(["M/d/yyyy", "M-d-yyyy", "M/d/yy"]);

    public static double Days(DateTime date) => (date - DateTime.UnixEpoch).TotalDays;

    public static string Iso(DateTime date) =>
        date.ToString("yyyy-MM-dd HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture);

    /// <summary>NaN if the text is no date in that order.</summary>
    public static double Parse(string text, bool dayFirst) =>
        text.Length is >= 6 and <= 35
        && text.AsSpan().ContainsAnyInRange('0', '9')
        && DateTime.TryParseExact(
            text,
            dayFirst ? DayFirst : MonthFirst,
            CultureInfo.InvariantCulture,
            DateTimeStyles.AdjustToUniversal,
            out var date
        )
            ? Days(date)
            : double.NaN;

    /// <summary>A time of day or a duration, such as 26:30:00; NaN if the text is not one.</summary>
    public static double Seconds(string text)
    {
        if (Clock().Match(text) is not { Success: true } clock)
            return double.NaN;
        double Part(string name) => double.Parse(clock.Groups[name].ValueSpan, CultureInfo.InvariantCulture);
        return (text[0] == '-' ? -1 : 1) * (3600 * Part("hours") + 60 * Part("minutes") + Part("seconds"));
    }

    [GeneratedRegex(@"^-?(?<hours>[0-9]{1,6}):(?<minutes>[0-5][0-9]):(?<seconds>[0-5][0-9](\.[0-9]+)?)$")]
    private static partial Regex Clock();

    private static string[] WithTimes(string[] ordered) =>
        [.. Unambiguous.Concat(ordered).SelectMany(date => Times.Select(time => date + time))];
}
