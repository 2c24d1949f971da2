using Spillover.Data;
using Spillover.Responses;
using Spillover.Results;

namespace Spillover.Preparation;

/// <summary>Reads the times to an event, and counts what has happened by each horizon.</summary>
internal sealed class FollowUp
{
    /// <summary>A unit that lacks either its time or its event is left with neither.</summary>
    public FollowUp(Column time, ClusteredData data, double[] horizons, List<Notice> notices)
    {
        if (time.Kind == ColumnKind.Date)
        {
            throw new InputException(
                $"The time {time.Name.Quoted()} holds dates, where durations are needed. Subtract the start, "
                    + $"as in --define 'days=[{time.Name}] - start' --time days."
            );
        }

        double[] times = [.. data.Values(time.Name)];
        CovariateCoding.CheckNumbers(time, data.SourceRows, notices);
        if (data.SourceRows.Where((_, unit) => times[unit] < 0).Order().ToArray() is [var bad, ..])
        {
            throw new InputException(
                $"The time {time.Name.Quoted()} is {time.Text(bad)} in {Table.RowName(bad)}. Give the time since "
                    + "the start of follow-up, as in --define 'days=end - start', "
                    + "or mark a code for missing with --na."
            );
        }

        for (int unit = 0; unit < times.Length; unit++)
        {
            if (double.IsNaN(times[unit] + data.Outcome[unit]))
                times[unit] = data.Outcome[unit] = double.NaN;
        }

        double last = times.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Max();
        if (!(horizons[^1] <= last))
        {
            throw new InputException(
                double.IsNaN(last)
                    ? $"No row has both the time {time.Name.Quoted()} and its event. Check both columns."
                    : $"The horizon {horizons[^1].Exact()} is past the last follow-up. The largest that works "
                        + $"is {last.Exact()}, and few units may be left near it."
            );
        }

        Grid = new TimeGrid(times, data.Outcome, horizons);
        Summary = Summarise(new TimeGrid(times, data.Outcome, horizons, mostSteps: int.MaxValue));
    }

    public TimeGrid Grid { get; }

    public HorizonSummary[] Summary { get; }

    /// <summary>Unlike any other outcome, the indicator need not vary: nobody may be censored.</summary>
    public static ResponseCoding.Coded Indicator(Column column, int[] rows, string? eventLevel, List<Notice> notices)
    {
        if (
            eventLevel is null
            && rows.All(row => column.IsMissing(row) || YesNo.Parse(column.Label(row) ?? "") == 1)
            && rows.FirstOrDefault(row => !column.IsMissing(row), -1) is >= 0 and var known
        )
        {
            return new ResponseCoding.Coded(
                Array.ConvertAll(rows, row => column.IsMissing(row) ? double.NaN : 1),
                column.Label(known)
            );
        }

        return ResponseCoding.Outcome(column, rows, eventLevel, notices) is { One: not null } coded
            ? coded
            : throw new InputException(
                $"With --time, the outcome {column.Name.Quoted()} must mark the event. Say which "
                    + "level does with --event; the others count as censoring."
            );
    }

    private static HorizonSummary[] Summarise(TimeGrid grid)
    {
        int[] events = new int[grid.Steps + 1];
        int[] censored = new int[grid.Steps + 1];
        foreach (var (exit, hasEvent) in grid.Exits.Zip(grid.HasEvent))
            (hasEvent ? events : censored)[exit]++;

        return
        [
            .. grid.HorizonSteps.Select(last =>
            {
                int atRisk = grid.Exits.Length;
                double uncensored = 1;
                for (int step = 0; step < last; step++)
                {
                    uncensored *= 1 - censored[step] / Math.Max(1.0, atRisk - events[step]);
                    atRisk -= events[step] + censored[step];
                }

                return new HorizonSummary(
                    grid.Ends[last],
                    atRisk - events[last],
                    events[..(last + 1)].Sum(),
                    censored[..last].Sum(),
                    uncensored
                );
            }),
        ];
    }
}
