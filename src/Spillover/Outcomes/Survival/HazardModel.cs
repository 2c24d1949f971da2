using System.Runtime.CompilerServices;
using Spillover.Learning.Stacking;

namespace Spillover.Outcomes.Survival;

/// <summary>
/// The hazard of one way to leave follow-up. The learners fit its chance in each of a few periods, which gives every
/// unit a rate in each. Within a period the hazard is that rate times a baseline, set step by step to match the
/// training units' counts, as Breslow's is.
/// </summary>
internal sealed class HazardModel
{
    // Threshold: The hazard is fitted in at most so many periods, since each adds a row for every unit at risk.
    private const int MostPeriods = 5;

    // Threshold: A period needs so many events, or its rate would be mostly noise.
    private const int CasesInPeriod = 40;

    // Keeps a rate positive and finite.
    private const double Margin = 1e-6;

    private readonly TimeGrid _grid;
    private readonly ExitCause _cause;
    private readonly ExposureInputs _exposures;
    private readonly FoldFeatures _features;
    private readonly Ensemble? _model;

    public HazardModel(
        TimeGrid grid,
        ExitCause cause,
        int[] training,
        ExposureInputs exposures,
        FoldFeatures features,
        Func<int[], FeatureMatrix, double[], Ensemble> fit
    )
    {
        _grid = grid;
        _cause = cause;
        _exposures = exposures;
        _features = features;
        int[] cases = [.. training.Where(IsCase).Select(unit => grid.Exits[unit]).Order()];
        int[] lastSteps = LastSteps(cases);
        Periods = lastSteps.Length;
        PeriodOf = Arrays.Of(grid.Steps, step => lastSteps.Count(last => last < step));
        Baseline = new double[grid.Steps];
        if (cases.Length == 0)
            return;

        var rows = PersonPeriods(training, cases, lastSteps);
        int[] units = Array.ConvertAll(rows, row => row.Unit);
        double[] response = Array.ConvertAll(rows, row =>
            IsCase(row.Unit) && PeriodOf[grid.Exits[row.Unit]] == row.Period ? 1.0 : 0
        );
        _model = fit(
            units,
            new FeatureMatrix(units.Length, [.. Columns(units), Array.ConvertAll(rows, row => (double)row.Period)]),
            response
        );
        Calibrate(training);
    }

    public int Periods { get; }

    public int[] PeriodOf { get; }

    /// <summary>By step, the cumulative hazard that a rate of one gains in it.</summary>
    public double[] Baseline { get; }

    public IReadOnlyList<LearnerOutcome> Learners => _model?.Outcomes ?? [];

    /// <summary>A unit's chance of leaving in a step, from its place among some rates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Chance(int step, double[][] rates, int place) =>
        Baseline[step] == 0 ? 0 : 1 - Math.Exp(-Baseline[step] * rates[PeriodOf[step]][place]);

    /// <summary>By period, these units' rates at their observed exposures.</summary>
    public double[][] Rates(int[] units)
    {
        List<double[]> columns = Columns(units);
        return Arrays.Of(Periods, period =>
        {
            double[] rates = new double[units.Length];
            _model?.Predict(new FeatureMatrix(units.Length, WithPeriod(columns, period)), rates);
            ToRates(rates);
            return rates;
        });
    }

    /// <summary>Writes a period's rates at every exposure.</summary>
    public void Rates(TableBatch batch, int period, double[] cells)
    {
        if (_model is not null)
            _exposures.Predict(_model, batch, units => WithPeriod(Columns(units), period), cells);

        ToRates(cells.AsSpan(0, batch.CellCount));
    }

    private static List<double[]> WithPeriod(List<double[]> columns, int period) =>
        [.. columns, [.. Enumerable.Repeat((double)period, columns[0].Length)]];

    private static void ToRates(Span<double> chances)
    {
        foreach (ref double chance in chances)
            chance = -Math.Log(1 - Math.Clamp(chance, Margin, 1 - Margin));
    }

    private List<double[]> Columns(int[] units) => _exposures.Columns(_features, units);

    private bool IsCase(int unit) => _grid.Exits[unit] < _grid.Steps && _grid.Causes[unit] == _cause;

    /// <summary>A unit that leaves in a step is not at risk there of the causes that come after its own.</summary>
    private int LastAtRisk(int unit) =>
        Math.Min(_grid.Steps - 1, _grid.Exits[unit] - (_grid.Causes[unit] < _cause ? 1 : 0));

    /// <summary>
    /// Periods have about as many cases each. Missing follow-up has its own causes, and so its own period.
    /// </summary>
    private int[] LastSteps(int[] cases)
    {
        int[] timed = Array.FindAll(cases, step => step > 0);
        int count = Math.Clamp(timed.Length / CasesInPeriod, 1, MostPeriods);
        IEnumerable<int> cuts = Enumerable
            .Range(1, count - 1)
            .Select(period => timed[period * timed.Length / count])
            .Where(step => step < timed[^1]);
        return [.. timed.Length > 0 && cases[0] == 0 ? [0] : Array.Empty<int>(), .. cuts.Distinct(), _grid.Steps - 1];
    }

    /// <summary>
    /// A unit that leaves for another cause counts in that period only if it saw half of its cases, so that on
    /// average it counts for the time that it was there.
    /// </summary>
    private (int Unit, int Period)[] PersonPeriods(int[] training, int[] cases, int[] lastSteps)
    {
        int[] middles =
        [
            .. lastSteps
                .Select((_, period) => Array.FindAll(cases, step => PeriodOf[step] == period))
                .Select(own => own[own.Length / 2]),
        ];
        return
        [
            .. from unit in training
            from period in Enumerable.Range(0, Periods)
            where IsCase(unit) ? period <= PeriodOf[_grid.Exits[unit]] : middles[period] <= LastAtRisk(unit)
            select (unit, period),
        ];
    }

    /// <summary>Where all rates are equal, this gives the Kaplan–Meier hazards.</summary>
    private void Calibrate(int[] training)
    {
        double[][] rates = Rates(training);
        var leaving = Enumerable.Range(0, training.Length).ToLookup(place => LastAtRisk(training[place]));
        double[] totals = new double[Periods];
        double atRisk = 0;
        for (int step = _grid.Steps - 1; step >= 0; step--)
        {
            double cases = 0;
            foreach (int place in leaving[step])
            {
                atRisk++;
                cases += IsCase(training[place]) ? 1 : 0;
                for (int period = 0; period < Periods; period++)
                    totals[period] += rates[period][place];
            }

            Baseline[step] =
                cases == 0 ? 0 : -Math.Log(Math.Max(Margin, 1 - cases / atRisk)) * atRisk / totals[PeriodOf[step]];
        }
    }
}
