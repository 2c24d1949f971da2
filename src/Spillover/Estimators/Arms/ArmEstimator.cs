using Spillover.Learning.Stacking;

namespace Spillover.Estimators.Arms;

/// <summary>
/// A trial's means by arm: cross-fitted predictions where anything needs them, and then the design's weights.
/// </summary>
internal sealed class ArmEstimator : IEstimator
{
    private readonly Nuisances _shared;
    private readonly PolicyTask _task;
    private readonly Covariates _covariates;
    private readonly TrialDesign _trial;
    private readonly ClusteredData _data;
    private readonly int _arms;
    private readonly ArmMeans[] _means;

    public ArmEstimator(Nuisances shared, TrialDesign trial, IUnitOutcome[] measurements, EffectScale[] ratios)
    {
        Units units = shared.Units;
        _shared = shared;
        _trial = trial;
        _data = units.Data;
        _arms = trial.Values.Length;
        Covariates given = units.InputsAsNamed(LargeCategory.Encoded, measurements[0].Coded.Values);
        _covariates = BlockCovariates.Add(given, _data, trial.BlockOf);
        var exposures = new ArmInputs(_data, trial.ArmOf, _arms)
        {
            InTrainingOrder = units.Order.ForTraining(measurements[0].Column),
        };
        _task = PolicyTask
            .OfWeights(units, trial.Variance, trial.Policies)
            .Measuring(measurements, ratios, exposures, _covariates.OfOutcome, shared.Fitting);
        _means =
        [
            .. from domain in Enumerable.Range(0, trial.Average.Domains)
            from arm in Enumerable.Range(0, _arms)
            select new ArmMeans(_data, trial, domain, arm),
        ];
        HasCovariates = given.OfOutcome is not { Features.Count: 0, LargeCategories.Count: 0 };
        if (_task.Responses.Any(NeedsModel))
            shared.RequireFolds();
    }

    public ILayout Layout => _task.Layout;

    private bool HasCovariates { get; }

    public RepeatFit[] Fit(int[] repeats, Workers workers, IProgress<double>? progress)
    {
        var plan = new Plan();
        Step<RepeatFit>[] fits = Array.ConvertAll(repeats, repeat =>
            PlanRepeat(_shared.Split(repeat, _trial.AssignFolds), plan)
        );
        plan.Run(workers, progress);
        return Array.ConvertAll(fits, fit => fit.Value);
    }

    private bool NeedsModel(IResponse response) => HasCovariates || response.Complete is null;

    private Step<RepeatFit> PlanRepeat(Split split, Plan plan)
    {
        AdjustedOutcome[][] outcomes = [.. _task.Responses.Select(Blank)];
        CrossFitted<FoldModels>[] models =
        [
            .. from response in _task.Responses.Index()
            where NeedsModel(response.Item)
            select split.CrossFit(fold => Adjust(response.Item, fold, outcomes[response.Index])).In(plan),
        ];
        // A step, so that the repeat's predictions can be let go.
        return plan.Add(() => Result(split.Repeat, split.FoldOf, [.. models.SelectMany(folds => folds.All)], outcomes));
    }

    private AdjustedOutcome[] Blank(IResponse response) =>
        Arrays.Of(response.Names.Count, _ => new AdjustedOutcome(
            [.. response.Complete ?? new double[_data.UnitCount]],
            HasCovariates ? new double[_data.UnitCount * _arms * 2] : null,
            response.Complete is null ? new double[_data.UnitCount] : null
        ));

    private FoldModels Adjust(IResponse response, Fold fold, AdjustedOutcome[] outcomes)
    {
        IResponseFit fit = response.Fit(_covariates, fold.Training, fold.SeedFor("outcome"), _shared.Cancellation);
        double[] sums = new double[outcomes.Length * _arms * 2];
        foreach (var (cluster, predictions) in fit.Tabulate(fold.Held))
        {
            Accumulate(sums, cluster, predictions);
            foreach (var (outcome, prediction) in outcomes.Zip(predictions))
                Keep(outcome, cluster, prediction);
        }

        var models = new FoldModels(fit.Learners, fit.Clipped);
        if (!HasCovariates)
            return models;

        // Each fold's predictions are centred on their mean over all clusters. Its level is noise, which the arms'
        // means would only have to undo.
        foreach (var (cluster, predictions) in fit.Tabulate(fold.Training))
            Accumulate(sums, cluster, predictions);

        foreach (int unit in ClusteredData.UnitsOf(fold.Held))
        {
            for (int outcome = 0; outcome < outcomes.Length; outcome++)
            {
                Kernels.AddScaled(
                    outcomes[outcome].Predictions.AsSpan(unit * _arms * 2, _arms * 2),
                    -1.0 / _data.UnitCount,
                    sums.AsSpan(outcome * _arms * 2, _arms * 2)
                );
            }
        }

        return models;
    }

    private void Accumulate(double[] sums, Cluster cluster, Prediction[] predictions)
    {
        for (int place = 0; place < sums.Length; place++)
        {
            OutcomeTable table = predictions[place / 2 / _arms].Table;
            for (int unit = 0; unit < cluster.Size; unit++)
                sums[place] += table[unit, place % 2, place / 2 % _arms];
        }
    }

    private void Keep(AdjustedOutcome outcome, Cluster cluster, Prediction prediction)
    {
        for (int unit = 0; unit < cluster.Size; unit++)
        {
            outcome.Values[cluster.Start + unit] =
                prediction.Table[unit, cluster.Treatment[unit], _trial.ArmOf[cluster.Index]]
                + prediction.Residuals[unit];
            outcome.SeenChances?[cluster.Start + unit] = prediction.SeenChances?[unit] ?? 1;
            for (int cell = 0; outcome.Predictions is not null && cell < 2 * _arms; cell++)
            {
                outcome.Predictions[ArmMeans.Place(cluster.Start + unit, cell / 2, cell % 2, _arms)] = prediction.Table[
                    unit,
                    cell % 2,
                    cell / 2
                ];
            }
        }
    }

    private RepeatFit Result(int index, int[] folds, FoldModels[] models, AdjustedOutcome[][] outcomes)
    {
        var points = (
            from outcome in outcomes.SelectMany(response => response).Zip(_task.Statuses)
            from means in _means
            select (Series: means.Series(outcome.First), Fit: means.Fit(outcome.First, outcome.Second))
        ).ToArray();
        Array.Clear(outcomes);
        LearnerFit[] learners = [.. LearnerFit.ByModel(models.SelectMany(fold => fold.Learners))];
        return new RepeatFit(
            index,
            folds,
            new PolicyCube(_task.Layout).Scores(
                Array.ConvertAll(points, point => point.Fit),
                [.. points.SelectMany(point => point.Series).Select(ClusterValues.Of)]
            ),
            new NuisanceFit(null, null, null, models.Sum(fold => fold.Clipped), learners)
        );
    }

    private sealed record FoldModels(
        IReadOnlyList<(string Model, IReadOnlyList<LearnerOutcome> Learners)> Learners,
        int Clipped
    );
}
