using Spillover.Learning.Numerics;
using Spillover.Options;
using Spillover.Results;

namespace Spillover.Simulation.Survival;

/// <summary>A time to an event, and an outcome that marks whether it came before censoring.</summary>
internal sealed record EventTimes(TimeLaw Event, TimeLaw? Censoring) : IMeasurement
{
    public string Column => Design.TimeColumn;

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
        return (
            [.. events.Zip(censorings, (happens, ends) => happens <= ends ? 1.0 : 0)],
            [.. events.Zip(censorings, Math.Min)]
        );
    }

    public Func<int, int, int, double>[] Means(Population population, Layout layout, RunSettings settings) =>
        Array.ConvertAll(layout.Horizons, horizon =>
            OfTime(population, Event, (shape, scale) =>
                settings.IsRestrictedMean
                    ? Event.RestrictedMean(shape, scale, horizon)
                    : Event.Risk(shape, scale, horizon)
            )
        );

    /// <summary>Some function of a time's shape and scale, at a unit and its exposure.</summary>
    private static Func<int, int, int, double> OfTime(
        Population population,
        TimeLaw law,
        Func<double, double, double> value
    )
    {
        var shape = population.AtExposure(law.Shape, Requirement.Positive);
        var scale = population.AtExposure(law.Scale, Requirement.Positive);
        return (unit, own, neighbours) => value(shape(unit, own, neighbours), scale(unit, own, neighbours));
    }
}
