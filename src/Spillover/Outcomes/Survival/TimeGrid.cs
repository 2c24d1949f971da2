namespace Spillover.Outcomes.Survival;

/// <summary>Why a unit's follow-up ends. At a tie, an earlier member comes first.</summary>
internal enum ExitCause : byte
{
    Event,
    Competing,
    Censored,
}

/// <summary>
/// Follow-up in steps, up to the last horizon. Every horizon ends a step, and so does every observed time unless there
/// are very many. A unit whose time or event is missing is censored in a step before all the others.
/// </summary>
internal sealed class TimeGrid
{
    public const int MostSteps = 512;

    public TimeGrid(double[] times, ExitCause[] causes, double[] horizons, int mostSteps = MostSteps)
    {
        double[] sorted = [.. times.Where(time => time <= horizons[^1]).Order()];
        double[] distinct = [.. sorted.Distinct()];
        IEnumerable<double> kept =
            distinct.Length <= mostSteps
                ? distinct
                : Enumerable.Range(1, mostSteps).Select(step => sorted[(long)step * sorted.Length / mostSteps - 1]);
        Ends = [double.NegativeInfinity, .. kept.Union(horizons).Order()];
        HorizonSteps = Array.ConvertAll(horizons, StepOf);
        Exits = Array.ConvertAll(times, time => double.IsNaN(time) ? 0 : StepOf(time));
        Causes = causes;
        EventTimes = [0, .. Ends.Skip(1)];
        foreach (
            var step in Enumerable
                .Range(0, times.Length)
                .Where(unit => causes[unit] != ExitCause.Censored && Exits[unit] < Steps)
                .GroupBy(unit => Exits[unit])
        )
        {
            EventTimes[step.Key] = step.Average(unit => times[unit]);
        }
    }

    public double[] Ends { get; }

    public int Steps => Ends.Length;

    public int[] HorizonSteps { get; }

    /// <summary>By unit, the step in which its follow-up ends; <see cref="Steps"/> if it outlasts them.</summary>
    public int[] Exits { get; }

    public ExitCause[] Causes { get; }

    /// <summary>
    /// By step, the mean time of its events, so that coarse steps do not lengthen the event-free time.
    /// </summary>
    public double[] EventTimes { get; }

    private int StepOf(double time) => Array.BinarySearch(Ends, time) is var found && found >= 0 ? found : ~found;
}
