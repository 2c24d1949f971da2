using System.Runtime.CompilerServices;
using Spillover.Data;
using Spillover.Learning;
using Spillover.Learning.Numerics;
using Spillover.Learning.Stacking;
using Spillover.Nuisance;
using Spillover.Responses;

namespace Spillover.Survival;

/// <summary>
/// A censored time to an event. Its outcomes are the risk by each horizon, or the event-free time up to it.
/// </summary>
internal sealed record SurvivalOutcome(
    ExposureInputs Inputs,
    TimeGrid Grid,
    bool IsRestrictedMean,
    ModelSettings Settings
) : IResponse
{
    public IReadOnlyList<NamedResponse> Names =>
        [.. Grid.HorizonSteps.Select(step => NamedResponse.Outcome with { Horizon = Grid.Ends[step] })];

    public double[]? Complete => null;

    public IResponseFit Fit(Covariates covariates, Cluster[] training, ulong seed, CancellationToken cancellation) =>
        new SurvivalModel(this, covariates, training, seed, cancellation);
}

/// <summary>One fold's hazards of the event and of censoring; docs/survival.md has the algebra.</summary>
internal sealed class SurvivalModel : IResponseFit
{
    // The table need only be near the fitted curve's area, since the residual makes up the rest exactly.
    private const int AreaKnots = 16;

    private readonly SurvivalOutcome _outcome;
    private readonly TimeGrid _grid;
    private readonly HazardModel _event;
    private readonly HazardModel _censoring;
    private readonly double _leastUncensored;

    public SurvivalModel(
        SurvivalOutcome outcome,
        Covariates covariates,
        Cluster[] training,
        ulong seed,
        CancellationToken cancellation
    )
    {
        _outcome = outcome;
        _grid = outcome.Grid;
        ClusteredData data = outcome.Inputs.Data;

        // One unit whose hazard a learner has overrated could otherwise outweigh hundreds. The bound of √n is
        // Ionides's, and vanishes with the error.
        _leastUncensored = Math.Max(outcome.Settings.Margin, 1 / Math.Sqrt(data.UnitCount));
        int[] units = ClusteredData.UnitsOf(training);
        var features = new FoldFeatures(data, covariates.OfOutcome, units);
        _event = Hazard(ofEvent: true, seed);
        _censoring = Hazard(ofEvent: false, RandomStream.Derive(seed, "censoring"));

        HazardModel Hazard(bool ofEvent, ulong ownSeed) =>
            new(
                _grid,
                ofEvent,
                units,
                rows => outcome.Inputs.Columns(features, rows),
                (rows, inputs, response) =>
                    SuperLearner.Fit(
                        outcome.Settings.Learners,
                        new TrainingSet(inputs, response, FeatureMatrix.Gather(data.ClusterOf, rows), true),
                        ownSeed,
                        cancellation
                    )
            );
    }

    public IReadOnlyList<(string Model, IReadOnlyList<LearnerOutcome> Learners)> Learners =>
        [("event", _event.Learners), ("censoring", _censoring.Learners)];

    public int Clipped { get; private set; }

    public IEnumerable<(Cluster Cluster, Prediction[] Outcomes)> Tabulate(Cluster[] clusters)
    {
        TableBatch[] batches = [.. _outcome.Inputs.Batches(clusters)];
        int most = batches.Max(batch => batch.CellCount);
        double[][] cells = [.. _grid.HorizonSteps.Select(_ => new double[most])];
        double[][] scratch = [new double[most], new double[most], new double[most], new double[most]];
        foreach (TableBatch batch in batches)
        {
            FillTables(batch, cells, scratch);
            double[][] eventRates = _event.Rates(batch.Units);
            double[][] censoringRates = _censoring.Rates(batch.Units);
            int place = 0;
            foreach (var (index, cluster) in batch.Clusters.Index())
            {
                Prediction[] outcomes = Array.ConvertAll(cells, own => new Prediction(
                    batch.Table(index, own),
                    new double[cluster.Size]
                ));
                for (int member = 0; member < cluster.Size; member++)
                    FillResiduals(cluster, member, place++, eventRates, censoringRates, outcomes);

                yield return (cluster, outcomes);
            }
        }
    }

    /// <summary>
    /// Walks the steps once, stopping where a period ends, at each horizon, and for an area at its knots.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    private void FillTables(TableBatch batch, double[][] cells, double[][] scratch)
    {
        double[] rates = scratch[0];
        double[] cumulative = scratch[1];
        double[] surviving = scratch[2];
        double[] lostTime = scratch[3];
        Array.Clear(cumulative);
        Array.Clear(lostTime);
        Array.Fill(surviving, 1);
        double gained = 0;
        double timed = 0;
        for (int step = 0; step < _grid.Steps; step++)
        {
            int period = _event.PeriodOf[step];
            if (step == 0 || period != _event.PeriodOf[step - 1])
                _event.Rates(batch, period, rates);

            gained += _event.Baseline[step];
            timed += _event.Baseline[step] * _grid.EventTimes[step];
            int horizon = Array.IndexOf(_grid.HorizonSteps, step);
            bool isKnot = _outcome.IsRestrictedMean && step % (1 + _grid.Steps / AreaKnots) == 0;
            if (horizon < 0 && !isKnot && _event.PeriodOf[step + 1] == period)
                continue;

            for (int cell = 0; gained > 0 && cell < batch.CellCount; cell++)
            {
                double survival = Math.Exp(-(cumulative[cell] += gained * rates[cell]));
                lostTime[cell] += (surviving[cell] - survival) * timed / gained;
                surviving[cell] = survival;
            }

            for (int cell = 0; horizon >= 0 && cell < batch.CellCount; cell++)
                cells[horizon][cell] = Value(surviving[cell], lostTime[cell], step);

            gained = timed = 0;
        }
    }

    /// <summary>Follows 1 − Y* through the steps, by a recursion that never divides by the survival.</summary>
    [MethodImpl(Kernels.Hot)]
    private void FillResiduals(
        Cluster cluster,
        int member,
        int place,
        double[][] eventRates,
        double[][] censoringRates,
        Prediction[] outcomes
    )
    {
        int unit = cluster.Start + member;
        int exit = _grid.Exits[unit];
        double surviving = 1;
        double uncensored = 1;
        double lostTime = 0;
        int horizon = 0;
        for (int step = 0; step < _grid.Steps; step++)
        {
            double hazard =
                _event.Baseline[step] == 0
                    ? 0
                    : 1 - Math.Exp(-_event.Baseline[step] * eventRates[_event.PeriodOf[step]][place]);
            double surprise = step > exit ? 0 : (step == exit && _grid.HasEvent[unit] ? 1 : 0) - hazard;
            double fall = surviving * hazard + surprise / Math.Max(uncensored, _leastUncensored);
            surviving -= fall;
            lostTime += fall * _grid.EventTimes[step];
            if (step < Math.Min(exit, _grid.Steps - 1) && _censoring.Baseline[step] > 0)
                uncensored *= Math.Exp(-_censoring.Baseline[step] * censoringRates[_censoring.PeriodOf[step]][place]);

            if (step == _grid.HorizonSteps[horizon])
            {
                var (table, residuals) = outcomes[horizon++];
                residuals[member] =
                    Value(surviving, lostTime, step)
                    - table[member, cluster.Treatment[member], _outcome.Inputs.Levels[unit]];
            }
        }

        Clipped += uncensored < _leastUncensored ? 1 : 0;
    }

    /// <summary>From the chance of no event yet, and the sum of the earlier events' times by their chances.</summary>
    private double Value(double surviving, double lostTime, int step) =>
        _outcome.IsRestrictedMean ? lostTime + surviving * _grid.Ends[step] : 1 - surviving;
}
