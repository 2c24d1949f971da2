using System.Globalization;

namespace Spillover.Files.Reading;

/// <summary>Dates written as text, read as days since 1970.</summary>
internal static class DateText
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

    private static string[] WithTimes(string[] ordered) =>
        [.. Unambiguous.Concat(ordered).SelectMany(date => Times.Select(time => date + time))];
}
