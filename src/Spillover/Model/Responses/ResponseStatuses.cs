namespace Spillover.Model.Responses;

/// <summary>What is known of one unit's response.</summary>
internal enum ResponseStatus : byte
{
    /// <summary>It was seen, and is no event: a quantity, a zero, or an exit of another kind.</summary>
    Seen,
    Event,

    /// <summary>It was followed to the horizon with no exit.</summary>
    Survivor,

    /// <summary>It is missing, or was censored, and units like it stand in for it.</summary>
    Lost,

    /// <summary>It is lost, and so is every unit like it.</summary>
    Unreached,

    /// <summary>It is outside the population, and was never meant to be seen.</summary>
    Unmeasured,
}

internal enum ResponseKind
{
    Continuous,

    /// <summary>A quantity that often has one value, as counts and costs have zero. Any other value is an event.</summary>
    Heaped,
    Binary,
    Timed,
}

/// <summary>Each unit's status in one response.</summary>
internal sealed record ResponseStatuses(ResponseKind Kind, ResponseStatus[] ByUnit)
{
    // Threshold: Where this share of a quantity's values are the same, as with the zeros of a cost, any other value is
    // an event for `few-events`.
    private const double SmallestHeap = 0.1;
    private const int Sampled = 2_000;

    public static ResponseStatuses Of(double[] values, bool isBinary)
    {
        double? usual = isBinary ? 0 : Heap(values);
        return new ResponseStatuses(
            isBinary ? ResponseKind.Binary
                : usual is null ? ResponseKind.Continuous
                : ResponseKind.Heaped,
            Array.ConvertAll(values, value => double.IsNaN(value) ? ResponseStatus.Lost
                : usual is null || value == usual ? ResponseStatus.Seen
                : ResponseStatus.Event)
        );
    }

    public ResponseStatuses Among(ClusteredData data) =>
        data.Measured is null
            ? this
            : this with
            {
                ByUnit =
                [
                    .. ByUnit.Select((status, unit) => data.IsMeasured(unit) ? status : ResponseStatus.Unmeasured),
                ],
            };

    /// <summary>The commonest value, if many have it. A random sample is enough to find it.</summary>
    private static double? Heap(double[] values)
    {
        var random = new RandomStream(0);
        IEnumerable<double> sample =
            values.Length <= Sampled
                ? values
                : Enumerable.Range(0, Sampled).Select(_ => values[(int)(values.Length * random.NextUniform())]);
        double[] seen = [.. sample.Where(double.IsFinite)];
        var (commonest, count) = seen.CountBy(value => value).DefaultIfEmpty().MaxBy(heap => heap.Value);
        return count > Math.Max(1, SmallestHeap * seen.Length) ? commonest : null;
    }
}
