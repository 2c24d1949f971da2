using Spillover.Data;
using Spillover.Learning;
using Spillover.Preparation;

namespace Spillover.Panels;

/// <summary>Each unit's outcomes, and when it was first treated and first exposed. Units are in the sample's order.</summary>
internal sealed class Rollout
{
    // By period and unit, the innermost ring with a treated unit, or −1.
    private readonly int[][] _rings;

    // By unit, the last period in which it is seen untreated, or −1.
    private readonly int[] _lastUntreated;

    public Rollout(Sample sample, PanelRows rows, int[] units, AnalysisOptions options)
    {
        Periods = rows.Periods;
        Starts = FeatureMatrix.Gather(rows.Starts, units);
        _lastUntreated = Array.ConvertAll(units, rows.LastUntreated);
        RingEnds = options.Rings.Count > 0 ? options.Radii : [];
        int[] RowsAt(int period) => Array.ConvertAll(units, unit => rows.ByUnit[unit][period]);
        Outcomes =
        [
            .. Periods.Select(
                (_, period) => Array.ConvertAll(RowsAt(period), row => row < 0 ? double.NaN : rows.Outcomes[row])
            ),
        ];
        _rings =
        [
            .. Periods.Select(
                (_, period) =>
                    options.Distance is { } distance
                        ? ByDistance(sample.Data.Table[distance], RowsAt(period), options.Radii)
                        : ByNeighbours(sample, period)
            ),
        ];
        Exposures =
        [
            .. Starts.Select(
                (start, unit) =>
                    Math.Min(
                        start,
                        Array.FindIndex(_rings, rings => rings[unit] >= 0) is >= 0 and var first
                            ? first
                            : PanelRows.Never
                    )
            ),
        ];
        // Exposure lasts, as treatment does.
        for (int period = 1; period < _rings.Length; period++)
            _rings[period] = [.. _rings[period].Zip(_rings[period - 1], (now, before) => now < 0 ? before : now)];
    }

    public string[] Periods { get; }

    public int[] Starts { get; }

    public int[] Exposures { get; }

    /// <summary>By period and unit; NaN where it is missing.</summary>
    public double[][] Outcomes { get; }

    /// <summary>Empty unless the neighbours are divided into rings.</summary>
    public double[] RingEnds { get; }

    public int RingOf(int unit, int period) => _rings[period][unit];

    /// <summary>Whether the unit is absent in this period, between a row untreated and a row treated.</summary>
    public bool MayHaveStarted(int unit, int period) =>
        _lastUntreated[unit] >= 0
        && _lastUntreated[unit] < period
        && period < Starts[unit]
        && Starts[unit] != PanelRows.Never;

    public PeriodSummary Count(int period) =>
        new()
        {
            Period = Periods[period],
            Treated = Starts.Count(start => start <= period),
            Exposed = Exposures.Where((first, unit) => first <= period && Starts[unit] > period).Count(),
            Unexposed = Exposures.Count(first => first > period),
        };

    private static int[] ByDistance(Column column, int[] rows, double[] radii)
    {
        double[] distances = ClusteredData.NumbersOf(column, Array.ConvertAll(rows, row => Math.Max(0, row)));
        return
        [
            .. distances.Select(
                (distance, unit) =>
                    rows[unit] < 0 ? -1
                    : distance < 0
                        ? throw new InputException(
                            $"The distance {column.Name.Quoted()} is {distance.Exact()} in {Table.RowName(rows[unit])}. Leave it blank where no unit is treated, or give the code to --na."
                        )
                    : Array.FindIndex(radii, radius => distance <= radius)
            ),
        ];
    }

    private int[] ByNeighbours(Sample sample, int period)
    {
        double[] treated = Array.ConvertAll(Starts, start => start <= period ? 1.0 : 0);
        double[][] counts =
        [
            .. sample
                .Rings.Select(ring => ring.Neighbours)
                .DefaultIfEmpty(sample.Neighbourhood)
                .Select(ring => ring.Totals(treated)),
        ];
        return [.. Enumerable.Range(0, treated.Length).Select(unit => Array.FindIndex(counts, ring => ring[unit] > 0))];
    }
}
