namespace Spillover.Simulation.Survival;

/// <summary>A time to an event, and an outcome that marks whether it came before censoring.</summary>
internal sealed record EventTimes(TimeLaw Event, TimeLaw? Censoring) : IMeasurement
{
    // Steps of the integral for a cumulative incidence. They crowd towards zero, where a density can be infinite.
    private const int Steps = 48;

    /// <summary>The time to an event that rules the first out, and is recorded as 2.</summary>
    public TimeLaw? Competing { get; init; }

    public string Column => Scenario.TimeColumn;

    public IReadOnlyList<string> OtherExits => Competing is null ? [] : ["2"];

    public double Work(PolicyLayout layout) => 6 * layout.Horizons.Length * (Competing is null ? 1 : Steps);

    public (double[] Outcomes, double[] Others) Record(
        Population population,
        int[] treatment,
        int[] treatedNeighbours,
        double[] drawn,
        RandomStream random
    )
    {
        double[] Draw(TimeLaw? law)
        {
            var draw = law is null
                ? (_, _, _) => double.PositiveInfinity
                : OfTime(population, law, (shape, scale) => law.Draw(shape, scale, random));
            return [.. treatedNeighbours.Select((count, unit) => draw(unit, treatment[unit], count))];
        }

        double[] events = Draw(Event);
        double[] censorings = Draw(Censoring);
        double[] rivals = Draw(Competing);
        double[] times = [.. events.Zip(censorings, Math.Min).Zip(rivals, Math.Min)];
        return (
            [
                .. times.Select(
                    (time, unit) =>
                        time == events[unit] ? 1.0
                        : time == rivals[unit] ? 2
                        : 0
                ),
            ],
            times
        );
    }

    public Func<int, int, int, double>[] Means(Population population, PolicyLayout layout, RunSettings settings) =>
        Array.ConvertAll(layout.Horizons, horizon =>
            Competing is not null
                ? AgainstRival(population, Competing, horizon, settings.IsRestrictedMean)
                : OfTime(population, Event, (shape, scale) =>
                    settings.IsRestrictedMean
                        ? Event.RestrictedMean(shape, scale, horizon)
                        : Event.Risk(shape, scale, horizon)
                )
        );

    /// <summary>The cumulative incidence, or the time free of both events, by Simpson's rule.</summary>
    private Func<int, int, int, double> AgainstRival(
        Population population,
        TimeLaw rival,
        double horizon,
        bool isRestrictedMean
    )
    {
        double[] times = Arrays.Of(Steps + 1, step => horizon * Math.Pow((double)step / Steps, 3));
        var risks = OfTime(population, Event, (shape, scale) =>
            Array.ConvertAll(times, time => Event.Risk(shape, scale, time))
        );
        var spared = OfTime(population, rival, (shape, scale) =>
            Array.ConvertAll(times, time => 1 - rival.Risk(shape, scale, time))
        );
        return (unit, own, count) =>
        {
            double[] risk = risks(unit, own, count);
            double[] free = spared(unit, own, count);
            double[] heights = isRestrictedMean ? [.. risk.Zip(free, (lost, kept) => (1 - lost) * kept)] : free;
            double[] along = isRestrictedMean ? times : risk;
            double Trapezoids(int stride) =>
                Enumerable
                    .Range(0, Steps / stride)
                    .Select(step => step * stride)
                    .Sum(start =>
                        (along[start + stride] - along[start]) * (heights[start + stride] + heights[start]) / 2
                    );
            return (4 * Trapezoids(1) - Trapezoids(2)) / 3;
        };
    }

    /// <summary>Some function of a time's shape and scale, at a unit and its exposure.</summary>
    private static Func<int, int, int, T> OfTime<T>(Population population, TimeLaw law, Func<double, double, T> value)
    {
        var shape = population.AtExposure(law.Shape, Requirement.Positive);
        var scale = population.AtExposure(law.Scale, Requirement.Positive);
        return (unit, own, neighbours) => value(shape(unit, own, neighbours), scale(unit, own, neighbours));
    }
}
