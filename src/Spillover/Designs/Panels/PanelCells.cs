namespace Spillover.Designs.Panels;

/// <summary>
/// The units of one cohort of exposure that share a base, in one period. Each cell of it has the units that count
/// in the same rows. By unit, Before has the outcome that a change is measured from.
/// </summary>
internal sealed record CohortPeriod(
    int Cohort,
    int Base,
    int Period,
    double[] Before,
    int[] Members,
    int[] Controls,
    PanelCell[] Cells
)
{
    public bool IsPlacebo => Period < Cohort;
}

/// <summary>Units that are treated, or else exposed by one ring, and have been for so many periods.</summary>
internal sealed record PanelCell(bool IsTreated, int Ring, int Since, int[] Units)
{
    public Estimand Effect => IsTreated ? Estimand.EffectOnTreated : Estimand.SpilloverOnExposed;
}

/// <summary>Splits a rollout into comparisons, and counts what cannot be compared.</summary>
internal sealed class PanelCells
{
    private readonly Rollout _rollout;
    private readonly PanelOutcome _outcome;
    private readonly PanelComparison _comparison;
    private readonly Dictionary<int, int[]> _unexposed = [];
    private readonly Dictionary<double[], bool> _hasGaps = [];
    private readonly List<CohortPeriod> _comparisons = [];

    public PanelCells(
        Rollout rollout,
        PanelOutcome outcome,
        PanelComparison comparison,
        PanelBaseline baseline,
        bool withPlacebos = true
    )
    {
        _rollout = rollout;
        _outcome = outcome;
        _comparison = comparison;
        var cohorts = Kernels
            .Sequence(rollout.Starts.Length)
            .Where(unit => rollout.Exposures[unit] is > 0 and < PanelPeriods.Never)
            .GroupBy(unit => rollout.Exposures[unit])
            .OrderBy(cohort => cohort.Key);
        foreach (var cohort in cohorts)
        {
            double[]? means = baseline == PanelBaseline.Mean ? MeansBefore(cohort.Key) : null;
            foreach (
                var alike in cohort
                    .GroupBy(unit =>
                        (Base: outcome.BaseOf(unit), HasMean: means is not null && double.IsFinite(means[unit]))
                    )
                    .OrderBy(alike => alike.Key)
            )
            {
                int[] units = [.. alike];
                for (int period = withPlacebos ? 0 : cohort.Key; period < rollout.Names.Length; period++)
                    Add(cohort.Key, alike.Key.Base, period, units, alike.Key.HasMean ? means : null);
            }
        }
    }

    public IReadOnlyList<CohortPeriod> Comparisons => _comparisons;

    public int WithoutOutcomes { get; private set; }

    public int WithoutControls { get; private set; }

    /// <summary>A placebo always has one period as its base.</summary>
    private void Add(int cohort, int basePeriod, int period, int[] units, double[]? means)
    {
        if (period == basePeriod)
            return;
        double[] after = _outcome.ByPeriod[period];
        int[] members = basePeriod < 0 ? [] : Known(units, after);
        WithoutOutcomes += period < cohort ? 0 : units.Length - members.Length;
        if (members is [])
            return;

        double[] before = period >= cohort && means is not null ? means : _outcome.ByPeriod[basePeriod];
        int[] controls = Known(Known(UnexposedBy(Math.Max(period, cohort)), after), before);
        WithoutControls += period >= cohort && controls is [] ? members.Length : 0;
        if (controls is not [])
        {
            _comparisons.Add(
                new CohortPeriod(
                    cohort,
                    basePeriod,
                    period,
                    before,
                    members,
                    controls,
                    [.. Split(members, cohort, period)]
                )
            );
        }
    }

    /// <summary>
    /// The same array if all have a value, so that a balanced panel's comparisons share their lists.
    /// </summary>
    private int[] Known(int[] units, double[] values)
    {
        if (!_hasGaps.TryGetValue(values, out bool hasGaps))
            _hasGaps[values] = hasGaps = values.Contains(double.NaN);
        return hasGaps ? Array.FindAll(units, unit => !double.IsNaN(values[unit])) : units;
    }

    private int[] UnexposedBy(int period)
    {
        int after = _comparison == PanelComparison.Never ? PanelPeriods.Never - 1 : period;
        if (!_unexposed.TryGetValue(after, out int[]? units))
        {
            _unexposed[after] = units = Array.FindAll(Kernels.Sequence(_rollout.Starts.Length), unit =>
                _rollout.Exposures[unit] > after
            );
        }
        return units;
    }

    /// <summary>
    /// NaN unless a unit has every period that its cohort has, since a mean of other periods would hold other common
    /// shocks.
    /// </summary>
    private double[] MeansBefore(int cohort)
    {
        int[] members = Array.FindAll(Kernels.Sequence(_rollout.Starts.Length), unit =>
            _rollout.Exposures[unit] == cohort
        );
        double[][] periods =
        [
            .. _outcome
                .ByPeriod.Take(cohort)
                .Where(outcomes => Array.Exists(members, unit => !double.IsNaN(outcomes[unit]))),
        ];
        double[] means = new double[_rollout.Starts.Length];
        foreach (double[] outcomes in periods)
            Kernels.AddScaled(means, 1.0 / periods.Length, outcomes);
        return means;
    }

    /// <summary>A unit that is first exposed and then treated is in the placebos of both.</summary>
    private IEnumerable<PanelCell> Split(int[] members, int cohort, int period)
    {
        int[] starts = _rollout.Starts;
        if (Array.TrueForAll(members, unit => starts[unit] == cohort))
            return [new(true, -1, period - cohort, members)];
        IEnumerable<PanelCell> cells =
            period < cohort
                ?
                [
                    new(true, -1, period - cohort, Array.FindAll(members, unit => starts[unit] != PanelPeriods.Never)),
                    new(false, -1, period - cohort, Array.FindAll(members, unit => starts[unit] > cohort)),
                ]
                : members
                    .GroupBy(unit =>
                        starts[unit] <= period
                            ? (IsTreated: true, Ring: -1, Since: period - starts[unit])
                            : (IsTreated: false, Ring: _rollout.RingOf(unit, period), Since: period - cohort)
                    )
                    .OrderBy(cell => cell.Key)
                    .Select(cell => new PanelCell(cell.Key.IsTreated, cell.Key.Ring, cell.Key.Since, [.. cell]));
        return cells.Where(cell => cell.Units.Length > 0);
    }
}
