namespace Spillover;

/// <summary>The unit of a duration.</summary>
public enum TimeUnit
{
    /// <summary>Seconds.</summary>
    Seconds,

    /// <summary>Minutes.</summary>
    Minutes,

    /// <summary>Hours.</summary>
    Hours,

    /// <summary>Days.</summary>
    Days,

    /// <summary>Weeks.</summary>
    Weeks,

    /// <summary>Twelfths of a year.</summary>
    Months,

    /// <summary>Years of 365.25 days.</summary>
    Years,
}

internal static class TimeUnits
{
    private const double Day = 86_400;
    private static readonly double[] InSeconds = [1, 60, 3_600, Day, 7 * Day, 365.25 * Day / 12, 365.25 * Day];

    extension(TimeUnit unit)
    {
        public string Name => unit.ToString().ToLowerInvariant();

        public double Convert(double duration, TimeUnit wanted) =>
            unit == wanted ? duration : duration * InSeconds[(int)unit] / InSeconds[(int)wanted];
    }

    /// <summary>The one unit whose name begins so, if there is one.</summary>
    public static TimeUnit? Named(string start) =>
        Array.FindAll(Enum.GetValues<TimeUnit>(), unit =>
            unit.Name.StartsWith(start, StringComparison.OrdinalIgnoreCase)
        )
            is [var only]
            ? only
            : null;
}
