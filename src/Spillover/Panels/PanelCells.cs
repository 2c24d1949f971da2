using Spillover.Learning.Numerics;

namespace Spillover.Panels;

/// <summary>
/// The units of one cohort of exposure in one period, with their controls. Each cell of it has the units that count in the same
/// rows.
/// </summary>
internal sealed record CohortPeriod(int Cohort, int Period, int[] Members, int[] Controls, PanelCell[] Cells)
{
    public bool IsPlacebo => Period < Cohort;
}

/// <summary>Units that are treated, or else exposed by one ring, and have been for so many periods.</summary>
internal sealed record PanelCell(bool IsTreated, int Ring, int Since, int[] Units);

/// <summary>Splits a rollout into comparisons, and counts what cannot be compared.</summary>
internal sealed class PanelCells
{
    private readonly Rollout _rollout;
    private readonly AnalysisOptions _options;
    private readonly double[][] _means;

    public PanelCells(Rollout rollout, AnalysisOptions options)
    {
        _rollout = rollout;
        _options = options;
        int[] units = Kernels.Sequence(rollout.Starts.Length);
        _means =
            options.Baseline == PanelBaseline.Mean
                ? [.. rollout.Periods.Select((_, cohort) => Array.ConvertAll(units, unit => MeanBefore(unit, cohort)))]
                : [];
        List<CohortPeriod> comparisons = [];
        foreach (
            var cohort in units
                .GroupBy(unit => rollout.Exposures[unit])
                .Where(cohort => cohort.Key is > 0 and < PanelRows.Never)
                .OrderBy(cohort => cohort.Key)
        )
        {
            foreach (
                int period in Enumerable.Range(0, rollout.Periods.Length).Where(period => period != cohort.Key - 1)
            )
            {
                bool IsKnown(int unit) => double.IsFinite(Change(unit, cohort.Key, period));
                int[] members = [.. cohort.Where(IsKnown)];
                int after =
                    options.Comparison == PanelComparison.Never ? PanelRows.Never - 1 : Math.Max(period, cohort.Key);
                int[] controls = Array.FindAll(units, unit => rollout.Exposures[unit] > after && IsKnown(unit));
                WithoutOutcomes += period < cohort.Key ? 0 : cohort.Count() - members.Length;
                WithoutControls += period < cohort.Key || controls.Length > 0 ? 0 : members.Length;
                if (members.Length > 0 && controls.Length > 0)
                {
                    comparisons.Add(
                        new CohortPeriod(cohort.Key, period, members, controls, [.. Split(members, cohort.Key, period)])
                    );
                }
            }
        }

        Comparisons = [.. comparisons];
    }

    public CohortPeriod[] Comparisons { get; }

    public int WithoutOutcomes { get; }

    public int WithoutControls { get; }

    /// <summary>From the base before a cohort's exposure. A placebo always has the last period as its base.</summary>
    public double Change(int unit, int cohort, int period) =>
        _rollout.Outcomes[period][unit]
        - (
            _options.Baseline == PanelBaseline.Mean && period >= cohort
                ? _means[cohort][unit]
                : _rollout.Outcomes[cohort - 1][unit]
        );

    /// <summary>NaN unless it has every period, since a mean of other periods would hold other common shocks.</summary>
    private double MeanBefore(int unit, int cohort) =>
        _rollout.Outcomes.Take(cohort).Sum(period => period[unit]) / cohort;

    /// <summary>A unit that is first exposed and then treated is in the placebos of both.</summary>
    private IEnumerable<PanelCell> Split(int[] members, int cohort, int period)
    {
        int[] starts = _rollout.Starts;
        IEnumerable<PanelCell> cells =
            period < cohort
                ?
                [
                    new(true, -1, period - cohort, Array.FindAll(members, unit => starts[unit] != PanelRows.Never)),
                    new(false, -1, period - cohort, Array.FindAll(members, unit => starts[unit] > cohort)),
                ]
                : members
                    .GroupBy(unit =>
                        starts[unit] <= period
                            ? (true, -1, period - starts[unit])
                            : (false, _rollout.RingOf(unit, period), period - cohort)
                    )
                    .OrderBy(cell => cell.Key)
                    .Select(cell => new PanelCell(cell.Key.Item1, cell.Key.Item2, cell.Key.Item3, [.. cell]));
        return cells.Where(cell => cell.Units.Length > 0);
    }
}
