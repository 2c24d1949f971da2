namespace Spillover.Outcomes.Survival;

/// <summary>Reads the times to an event, and counts what has happened by each horizon.</summary>
internal sealed class FollowUp : IUnitOutcome
{
    private readonly AnalysisOptions _options;
    private readonly TimeGrid _grid;
    private readonly HorizonSummary[] _summary;

    /// <summary>A unit that lacks either its time or its event is left with neither.</summary>
    public FollowUp(Column time, Units units, AskedOutcome asked)
    {
        var (indicator, options) = asked;
        int[] rows = units.Data.SourceRows;
        _options = options;
        Column = indicator;
        var (recorded, competes) = ExitCoding.Of(indicator, rows, options);
        if (time.Kind == ColumnKind.Date)
        {
            throw new InputException(
                $"The time {time.Name.Quoted()} holds dates, where durations are needed. Subtract the start, "
                    + $"as in --define 'days=[{time.Name}] - start' --time days."
            );
        }

        double[] times = ClusteredData.NumbersOf(time, rows);
        Notice? labelled = NumberChecks.Check(time, rows);
        if (rows.Where((_, unit) => times[unit] < 0).Order().ToArray() is [var bad, ..])
        {
            throw new InputException(
                $"The time {time.Name.Quoted()} is {time.Text(bad)} in {Table.RowName(bad)}. Give the time since "
                    + "the start of follow-up, as in --define 'days=end - start', "
                    + "or mark a code for missing with --na."
            );
        }

        FollowUpChecks.RequireEventNamed(indicator, recorded.One, options);
        FollowUpChecks.RequireTimesOfBothKinds(time, times, indicator, recorded.Values, recorded.One);
        double[] events = [.. recorded.Values.Zip(times, (happened, when) => double.IsNaN(when) ? when : happened)];
        times = [.. times.Zip(events, (when, happened) => double.IsNaN(happened) ? happened : when)];

        double[] horizons = options.Horizons;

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

        Coded = recorded with
        {
            Values = events,
            Messages = Messages.Join(
                recorded.Messages,
                Messages.Noticing(labelled),
                Messages.Warning(FollowUpChecks.FindEarlyHorizon(time, times, events, options))
            ),
        };

        ExitCause[] causes = [.. events.Zip(competes, (happened, competed) => happened == 1 ? ExitCause.Event
                : happened == 0 && competed ? ExitCause.Competing
                : ExitCause.Censored)];
        _grid = new TimeGrid(times, causes, horizons);
        T[] Measured<T>(T[] values) => [.. values.Where((_, unit) => units.Data.IsMeasured(unit))];
        _summary = Summarise(new TimeGrid(Measured(times), Measured(causes), horizons, mostSteps: int.MaxValue));
    }

    public ResponseCoding.Coded Coded { get; }

    public Column Column { get; }
    public RowCount? Gaps => new RecordedOutcome(NamedResponse.Outcome, Column, Coded).Gaps;

    public bool IsProportion => !_options.RestrictedMean;

    /// <summary>A time to an event if the units have times, and otherwise the column as it is.</summary>
    public static IUnitOutcome OrRecorded(Units units, AskedOutcome asked) =>
        units.Roles.Time is { } time ? new FollowUp(time, units, asked) : RecordedOutcome.Of(units, asked);

    public IResponse Response(ExposureInputs inputs, ModelSettings settings) =>
        (long)inputs.LargestBatch(inputs.Data.Clusters) * (_options.Horizons.Length + 4) <= Limits.HorizonCells
            ? new SurvivalOutcome(inputs, _grid, _options.RestrictedMean, settings)
            : throw new InputException(
                $"The largest cluster needs more than {Limits.HorizonCells.Grouped()} predictions over "
                    + "the horizons. Give fewer horizons, or smaller clusters."
            );

    public IResponseDescription Describe(RunSettings settings, DataSummary data) =>
        new FollowUpDescription(_summary, settings, data);

    private static HorizonSummary[] Summarise(TimeGrid grid)
    {
        int[] events = new int[grid.Steps + 1];
        int[] competing = new int[grid.Steps + 1];
        int[] censored = new int[grid.Steps + 1];
        foreach (var (exit, cause) in grid.Exits.Zip(grid.Causes))
        {
            (
                cause == ExitCause.Event ? events
                : cause == ExitCause.Competing ? competing
                : censored
            )[exit]++;
        }

        return
        [
            .. grid.HorizonSteps.Select(last =>
            {
                int atRisk = grid.Exits.Length;
                double uncensored = 1;
                for (int step = 0; step < last; step++)
                {
                    uncensored *= 1 - censored[step] / Math.Max(1.0, atRisk - events[step] - competing[step]);
                    atRisk -= events[step] + competing[step] + censored[step];
                }

                return new HorizonSummary
                {
                    Horizon = grid.Ends[last],
                    AtRisk = atRisk - events[last] - competing[last],
                    Competing = competing[..(last + 1)].Sum(),
                    Events = events[..(last + 1)].Sum(),
                    Censored = censored[..last].Sum(),
                    Uncensored = uncensored,
                };
            }),
        ];
    }
}
