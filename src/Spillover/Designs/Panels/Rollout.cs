namespace Spillover.Designs.Panels;

/// <summary>When each unit was first treated and first exposed.</summary>
internal sealed class Rollout
{
    // By period and unit, the innermost ring with a treated unit, or −1.
    private readonly int[][] _rings;

    // By unit, the last period in which it is seen untreated, or −1.
    private readonly int[] _lastUntreated;

    public Rollout(Units units, PanelRows rows, int[] members)
    {
        AnalysisOptions options = units.Options;
        Rows = rows.Table;
        Names = rows.Table.Periods.Names;
        RowsByUnit = Array.ConvertAll(members, unit => rows.ByUnit[unit]);

        Starts = FeatureMatrix.Gather(rows.Starts, members);
        Covariates = new BaseCovariates(units, rows.Table, RowsByUnit, ShareOfPeriods(Starts));
        _lastUntreated = Array.ConvertAll(members, rows.LastUntreated);
        RingEnds = options.Rings.Count > 0 ? options.Radii : [];
        int[] RowsAt(int period) => Array.ConvertAll(RowsByUnit, own => own[period]);

        _rings =
        [
            .. Names.Select(
                (_, period) =>
                    options.Distance is { } distance
                        ? ByDistance(units.Data.Table[distance], RowsAt(period), options.Radii)
                        : ByNeighbours(units, period)
            ),
        ];
        Exposures = [.. Starts];
        for (int period = 0; period < _rings.Length; period++)
        {
            int[] now = _rings[period];
            for (int unit = 0; unit < now.Length; unit++)
            {
                // Exposure lasts, as treatment does.
                now[unit] = now[unit] < 0 && period > 0 ? _rings[period - 1][unit] : now[unit];
                Exposures[unit] = now[unit] < 0 ? Exposures[unit] : Math.Min(Exposures[unit], period);
            }
        }
    }

    public string[] Names { get; }

    public LongTable Rows { get; }

    /// <summary>Each unit's row in each period, or −1.</summary>
    public int[][] RowsByUnit { get; }

    public BaseCovariates Covariates { get; }

    public int[] Starts { get; }

    public int[] Exposures { get; }

    /// <summary>Empty unless the neighbours are divided into rings.</summary>
    public double[] RingEnds { get; }

    /// <summary>Whether the unit has a row in this period, with an outcome or not.</summary>
    public bool IsPresent(int unit, int period) => RowsByUnit[unit][period] >= 0;

    /// <summary>By unit, the share of the periods from such a start onwards.</summary>
    public double[] ShareOfPeriods(int[] starts) =>
        Array.ConvertAll(starts, start => Math.Max(0, 1 - (double)start / Names.Length));

    public int RingOf(int unit, int period) => _rings[period][unit];

    /// <summary>Whether the unit is absent in this period, between a row untreated and a row treated.</summary>
    public bool MayHaveStarted(int unit, int period) =>
        _lastUntreated[unit] >= 0
        && _lastUntreated[unit] < period
        && period < Starts[unit]
        && Starts[unit] != PanelPeriods.Never;

    public PeriodSummary Count(int period)
    {
        int treated = 0;
        int unexposed = 0;
        for (int unit = 0; unit < Starts.Length; unit++)
        {
            treated += Starts[unit] <= period ? 1 : 0;
            unexposed += Exposures[unit] > period ? 1 : 0;
        }

        return new()
        {
            Period = Names[period],
            Treated = treated,
            Exposed = Starts.Length - treated - unexposed,
            Unexposed = unexposed,
        };
    }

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

    private int[] ByNeighbours(Units units, int period)
    {
        double[] treated = Array.ConvertAll(Starts, start => start <= period ? 1.0 : 0);
        double[][] counts =
        [
            .. units
                .Neighbours.Rings.Select(ring => ring.Neighbours)
                .DefaultIfEmpty(units.Neighbourhood)
                .Select(ring => ring.Totals(treated)),
        ];
        int[] innermost = new int[treated.Length];
        Array.Fill(innermost, -1);
        for (int ring = counts.Length - 1; ring >= 0; ring--)
        {
            for (int unit = 0; unit < innermost.Length; unit++)
                innermost[unit] = counts[ring][unit] > 0 ? ring : innermost[unit];
        }

        return innermost;
    }
}
