using System.Text.RegularExpressions;

namespace Spillover.Outcomes.Survival;

/// <summary>Finds times and flags that are kept in a way that would silently change the question.</summary>
internal static partial class FollowUpChecks
{
    // Threshold: So many blank times are refused where they follow the event. Fewer may do so by chance.
    private const int FewestBlank = 5;

    // Threshold: They follow it if the shares blank differ by more than this, as when a time was recorded only for
    // events.
    private const double GreatestBlankGap = 0.5;

    // Threshold: A last horizon before this share of the events is `early-horizon`, since it is likely to be in the
    // wrong unit.
    private const double FewestEarlyEvents = 0.05;

    public static Check EarlyHorizon { get; } = Check.MarkingNone("early-horizon");

    /// <summary>Some programs take 1 for censored and others for the event, whatever the column's name.</summary>
    public static void RequireEventNamed(Column indicator, string? eventLevel, AnalysisOptions options)
    {
        if (options.Event is null && (OfNoEvent().IsMatch(indicator.Name) || OfNoEvent().IsMatch(eventLevel ?? "")))
        {
            throw new InputException(
                $"The outcome {indicator.Name.Quoted()} looks like a flag of censoring, but {eventLevel?.Quoted()} "
                    + "would count as the event. Say which level is the event with --event, as in --event 0."
            );
        }
    }

    public static void RequireTimesOfBothKinds(
        Column time,
        double[] times,
        Column indicator,
        double[] events,
        string? eventLevel
    )
    {
        (int Blank, double Share) Blanks(int kind)
        {
            int blank = times.Where((when, unit) => events[unit] == kind && double.IsNaN(when)).Count();
            return (blank, (double)blank / events.Count(kind));
        }

        var (censored, ended) = (Blanks(0), Blanks(1));
        if (
            Math.Max(censored.Blank, ended.Blank) < FewestBlank
            || !(Math.Abs(censored.Share - ended.Share) > GreatestBlankGap)
        )
        {
            return;
        }

        throw new InputException(
            $"The time {time.Name.Quoted()} is blank for {censored.Share.Percent()} of the units without the event, and for "
                + $"{ended.Share.Percent()} of those with it. It must be the time to the event or else to the end of follow-up. Fill it, as in "
                + $"--define \"[{time.Name}]=if([{indicator.Name}] == {Literal(eventLevel ?? "1")}, "
                + (censored.Share > ended.Share ? $"[{time.Name}], FOLLOW_UP)\"." : $"EVENT_TIME, [{time.Name}])\".")
        );
    }

    /// <summary>Such a horizon was most likely meant in another unit.</summary>
    public static Notice? FindEarlyHorizon(Column time, double[] times, double[] events, AnalysisOptions options)
    {
        double[] when = [.. times.Where((_, unit) => events[unit] == 1)];
        double last = options.Horizons[^1];
        int early = when.Count(one => one <= last);
        string unit = options.TimeUnit is { } known ? $"in {known.Name}" : $"in the unit of {time.Name.Quoted()}";
        return early >= FewestEarlyEvents * when.Length
            ? null
            : EarlyHorizon.Raise(
                $"Only {early.Grouped()} of {when.Length.Counted("event")} come by the horizon {last.Exact()}, which is taken {unit}; "
                    + $"half come by {Medians.Of(when, one => one).Rounded()}. If you meant another unit, give the horizon with its unit."
            );
    }

    private static string Literal(string level) => Phrases.TryNumber(level, out _) ? level : $"'{level}'";

    [GeneratedRegex(
        "(?<!un|not?_?|non_?)(cnsr|cens(?!us|e))|^(is_?)?(alive|survived|lost|ltfu)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex OfNoEvent();
}
