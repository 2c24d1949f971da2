using System.Runtime.CompilerServices;

namespace Spillover.Outcomes.Survival;

/// <summary>Turns fitted hazards into the response by each horizon at every exposure, for batches of so many cells.</summary>
internal sealed class RiskTables(SurvivalOutcome outcome, HazardModel ofEvent, HazardModel? competing, int most)
{
    // A table need only be near the fitted curve's area, since the residual makes up the rest exactly.
    private const int Knots = 16;

    private readonly TimeGrid _grid = outcome.Grid;
    private readonly double[][] _cells = [.. outcome.Grid.HorizonSteps.Select(_ => new double[most])];
    private readonly double[] _eventRates = new double[most];
    private readonly double[] _competingRates = new double[competing is null ? 0 : most];
    private readonly Course[] _courses = new Course[most];

    /// <summary>
    /// By horizon, cells that last until the next batch. It walks the steps once, stopping where a period ends, at each
    /// horizon, and at the knots of an integral.
    /// </summary>
    public double[][] Fill(TableBatch batch)
    {
        Array.Fill(_courses, new Course(Surviving: 1, 0, 0));
        Gain gain = default;
        for (int step = 0; step < _grid.Steps; step++)
        {
            if (Begins(ofEvent, step))
                ofEvent.Rates(batch, ofEvent.PeriodOf[step], _eventRates);
            if (Begins(competing, step))
                competing!.Rates(batch, competing.PeriodOf[step], _competingRates);

            double own = ofEvent.Baseline[step];
            double other = competing?.Baseline[step] ?? 0;
            gain = new Gain(
                gain.Event + own,
                gain.Competing + other,
                gain.Timed + (own + other) * _grid.EventTimes[step]
            );
            int horizon = Array.IndexOf(_grid.HorizonSteps, step);
            bool isKnot = (outcome.IsRestrictedMean || competing is not null) && step % (1 + _grid.Steps / Knots) == 0;
            if (horizon < 0 && !isKnot && !Begins(ofEvent, step + 1) && !Begins(competing, step + 1))
                continue;

            if (gain.Event + gain.Competing > 0)
                Advance(batch.CellCount, gain);
            gain = default;
            for (int cell = 0; horizon >= 0 && cell < batch.CellCount; cell++)
                _cells[horizon][cell] = outcome.Value(_courses[cell], step);
        }

        return _cells;
    }

    private static bool Begins(HazardModel? model, int step) =>
        model is not null && (step == 0 || model.PeriodOf[step] != model.PeriodOf[step - 1]);

    [MethodImpl(Kernels.Hot)]
    private void Advance(int cells, Gain gain)
    {
        double time = gain.Timed / (gain.Event + gain.Competing);
        for (int cell = 0; cell < cells; cell++)
        {
            double other = competing is null ? 0 : gain.Competing * _competingRates[cell];
            double hazard = gain.Event * _eventRates[cell] + other;
            var (surviving, ruledOut, lostTime) = _courses[cell];
            double fall = surviving * (1 - Math.Exp(-hazard));
            _courses[cell] = new Course(
                surviving - fall,
                other > 0 ? ruledOut + fall * other / hazard : ruledOut,
                lostTime + fall * time
            );
        }
    }

    /// <summary>The baselines' sums since the last stop, and the sum of both by their times.</summary>
    private readonly record struct Gain(double Event, double Competing, double Timed);
}
