using System.Runtime.CompilerServices;
using Spillover.Learning.Stacking;

namespace Spillover.Outcomes.Survival;

/// <summary>One fold's hazards of each way to leave follow-up; docs/survival.md has the algebra.</summary>
internal sealed class SurvivalModel : IResponseFit
{
    private readonly SurvivalOutcome _outcome;
    private readonly TimeGrid _grid;
    private readonly HazardModel _event;
    private readonly HazardModel? _competing;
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
        _leastUncensored = Math.Max(
            outcome.Settings.Margin,
            1 / Math.Sqrt(data.Measured?.Count(true) ?? data.UnitCount)
        );
        int[] units = outcome.Inputs.TrainingUnits(training);
        var features = FoldFeatures.ForOutcome(data, covariates.OfOutcome, units);
        _event = Hazard(ExitCause.Event, features, seed);
        _competing = _grid.Causes.Contains(ExitCause.Competing)
            ? Hazard(ExitCause.Competing, features, RandomStream.Derive(seed, "competing"))
            : null;

        bool IsSeen(int unit) => _grid.Causes[unit] != ExitCause.Censored || _grid.Exits[unit] == _grid.Steps;
        _censoring = Hazard(
            ExitCause.Censored,
            FoldFeatures.ForBeingSeen(data, covariates.OfBeingSeen, units, IsSeen),
            RandomStream.Derive(seed, "censoring")
        );

        HazardModel Hazard(ExitCause cause, FoldFeatures own, ulong ownSeed) =>
            new(_grid, cause, units, outcome.Inputs, own, (rows, inputs, response) =>
            {
                var set = new TrainingSet(inputs, response, FeatureMatrix.Gather(data.ClusterOf, rows), true);
                return cause == ExitCause.Censored
                    ? SuperLearner.FitChance(outcome.Settings.Learners, set, ownSeed, cancellation)
                    : SuperLearner.Fit(outcome.Settings.Learners, set, ownSeed, cancellation);
            });
    }

    public IReadOnlyList<(string Model, IReadOnlyList<LearnerOutcome> Learners)> Learners =>
        [("event", _event.Learners), ("competing", _competing?.Learners ?? []), ("censoring", _censoring.Learners)];

    public int Clipped { get; private set; }

    public IEnumerable<(Cluster Cluster, Prediction[] Outcomes)> Tabulate(Cluster[] clusters)
    {
        TableBatch[] batches = [.. _outcome.Inputs.Batches(clusters)];
        var tables = new RiskTables(_outcome, _event, _competing, batches.Max(batch => batch.CellCount));
        foreach (TableBatch batch in batches)
        {
            double[][] cells = tables.Fill(batch);
            var rates = new UnitRates(
                _event.Rates(batch.Units),
                _competing?.Rates(batch.Units) ?? [],
                _censoring.Rates(batch.Units)
            );
            int place = 0;
            foreach (var (index, cluster) in batch.Clusters.Index())
            {
                Prediction[] outcomes = Array.ConvertAll(cells, own => new Prediction(
                    batch.Table(index, own),
                    new double[cluster.Size]
                )
                {
                    SeenChances = new double[cluster.Size],
                });
                for (int member = 0; member < cluster.Size; member++, place++)
                {
                    if (cluster.IsMeasured(member))
                        FillResiduals(cluster, member, place, rates, outcomes);
                }

                yield return (cluster, outcomes);
            }
        }
    }

    /// <summary>Follows Y* through the steps, by a recursion that never divides by the survival.</summary>
    [MethodImpl(Kernels.Hot)]
    private void FillResiduals(Cluster cluster, int member, int place, UnitRates rates, Prediction[] outcomes)
    {
        int unit = cluster.Start + member;
        int exit = _grid.Exits[unit];
        var course = new Course(Surviving: 1, 0, 0);
        double uncensored = 1;
        int horizon = 0;
        for (int step = 0; step < _grid.Steps; step++)
        {
            double seenChance = Math.Max(uncensored, _leastUncensored);
            double Leaving(ExitCause cause, double hazard)
            {
                double surprise = step > exit ? 0 : (step == exit && _grid.Causes[unit] == cause ? 1 : 0) - hazard;
                return course.Surviving * hazard + surprise / seenChance;
            }

            double ofEvent = _event.Chance(step, rates.Event, place);
            double ruledOut = _competing is null
                ? 0
                : Leaving(ExitCause.Competing, (1 - ofEvent) * _competing.Chance(step, rates.Competing, place));
            double fall = Leaving(ExitCause.Event, ofEvent) + ruledOut;
            course = new Course(
                course.Surviving - fall,
                course.RuledOut + ruledOut,
                course.LostTime + fall * _grid.EventTimes[step]
            );
            if (step < Math.Min(exit, _grid.Steps - 1))
                uncensored *= 1 - _censoring.Chance(step, rates.Censoring, place);
            if (step == _grid.HorizonSteps[horizon])
            {
                Prediction prediction = outcomes[horizon++];
                double fitted = prediction.Table[member, cluster.Treatment[member], _outcome.Inputs.Levels[unit]];
                prediction.Residuals[member] = _outcome.Value(course, step) - fitted;
                prediction.SeenChances![member] = seenChance;
            }
        }

        Clipped += uncensored < _leastUncensored ? 1 : 0;
    }

    /// <summary>By period, and then by a batch's units at their observed exposures.</summary>
    private readonly record struct UnitRates(double[][] Event, double[][] Competing, double[][] Censoring);
}
