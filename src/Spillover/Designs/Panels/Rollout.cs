namespace Spillover.Designs.Panels;

/// <summary>Each unit's outcomes, and when it was first treated and first exposed. Units are in the sample's order.</summary>
internal sealed class Rollout
{
    // By period and unit, the innermost ring with a treated unit, or −1.
    private readonly int[][] _rings;

    // By unit, the last period in which it is seen untreated, or −1.
    private readonly int[] _lastUntreated;
    private readonly int[][] _byUnit;

    public Rollout(Sample sample, PanelRows rows, int[] units)
    {
        AnalysisOptions options = rows.Table.Options;
        Names = rows.Table.Periods.Names;
        _byUnit = Array.ConvertAll(units, unit => rows.ByUnit[unit]);
        Weights = new PanelWeights(sample, rows.Table, _byUnit);
        Covariates = new BaseCovariates(sample, rows.Table, _byUnit);
        Starts = FeatureMatrix.Gather(rows.Starts, units);
        _lastUntreated = Array.ConvertAll(units, rows.LastUntreated);
        RingEnds = options.Rings.Count > 0 ? options.Radii : [];
        int[] RowsAt(int period) => Array.ConvertAll(_byUnit, own => own[period]);
        Outcomes = ByPeriod(_byUnit, rows.Table.Outcomes);
        _rings =
        [
            .. Names.Select(
                (_, period) =>
                    options.Distance is { } distance
                        ? ByDistance(sample.Data.Table[distance], RowsAt(period), options.Radii)
                        : ByNeighbours(sample, period)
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

    public PanelWeights Weights { get; }

    public BaseCovariates Covariates { get; }

    public int[] Starts { get; }

    public int[] Exposures { get; }

    /// <summary>By period and unit; NaN where it is missing.</summary>
    public double[][] Outcomes { get; }

    /// <summary>Empty unless the neighbours are divided into rings.</summary>
    public double[] RingEnds { get; }

    /// <summary>Whether the unit has a row in this period, with an outcome or not.</summary>
    public bool IsPresent(int unit, int period) => _byUnit[unit][period] >= 0;

    /// <summary>The last period before an exposed unit's exposure in which it has an outcome, or −1.</summary>
    public int BaseOf(int unit)
    {
        int period = Exposures[unit] - 1;
        while (period >= 0 && double.IsNaN(Outcomes[period][unit]))
            period--;
        return period;
    }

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

    private static double[][] ByPeriod(int[][] byUnit, double[] byRow)
    {
        double[][] byPeriod = Array.ConvertAll(byUnit[0], _ => new double[byUnit.Length]);
        for (int unit = 0; unit < byUnit.Length; unit++)
        {
            for (int period = 0; period < byPeriod.Length; period++)
                byPeriod[period][unit] = byUnit[unit][period] is >= 0 and var row ? byRow[row] : double.NaN;
        }

        return byPeriod;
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
