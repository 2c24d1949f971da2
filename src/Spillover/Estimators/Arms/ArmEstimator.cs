using Spillover.Learning.Stacking;

namespace Spillover.Estimators.Arms;

/// <summary>
/// A trial's means by arm: cross-fitted predictions where anything needs them, and then the design's weights.
/// </summary>
internal sealed class ArmEstimator : IEstimator
{
    private readonly PolicyTask _task;
    private readonly TrialDesign _trial;
    private readonly ClusteredData _data;
    private readonly int _arms;
    private readonly ArmMeans[] _means;

    public ArmEstimator(Sample sample, ISampling sampling, TrialDesign trial, AnalysisOptions options)
    {
        _trial = trial;
        _data = sample.Data;
        _arms = trial.Values.Length;
        Sample blocked = sample with { Covariates = BlockCovariates.Add(sample.Covariates, _data, trial.BlockOf) };
        _task = PolicyTask.Of(
            options,
            blocked,
            sampling,
            trial.Variance,
            trial.Policies,
            new ArmInputs(_data, trial.ArmOf, _arms)
        );
        _means =
        [
            .. from domain in Enumerable.Range(0, trial.Average.Domains)
            from arm in Enumerable.Range(0, _arms)
            select new ArmMeans(_data, trial, domain, arm),
        ];
        HasCovariates = sample.Covariates.OfOutcome is not { Features.Count: 0, LargeCategories.Count: 0 };
    }

    public ILayout Layout => _task.Layout;

    private bool HasCovariates { get; }

    public Fits Fit(int[] indices, Workers workers, IProgress<double>? progress)
    {
        IResponse[] responses = [.. _task.Responses];
        var plan = new Plan();
        Step<RepeatFit>[] repeats = Array.ConvertAll(indices, index =>
        {
            int[] folds = _task.Sample.GivenFolds
                ?? _trial.AssignFolds(_task.FoldCount, _task.Options.SeedFor("folds", index));
            AdjustedOutcome[][] outcomes = Array.ConvertAll(responses, Blank);
            Step<FoldModels>[] fits =
            [
                .. from place in Enumerable.Range(0, responses.Length)
                where HasCovariates || responses[place].Complete is null
                from fold in Enumerable.Range(0, _task.FoldCount)
                select plan.Add(() =>
                    Adjust(
                        responses[place],
                        Fold.Of(_data, folds, fold),
                        _task.Options.SeedFor("outcome", index, fold),
                        outcomes[place],
                        workers.Cancellation
                    )
                ),
            ];

            // A step, so that the repeat's predictions can be let go.
            return plan.Add(() => Result(index, folds, Array.ConvertAll(fits, fit => fit.Value), outcomes));
        });
        plan.Run(workers, progress);
        return new Fits(Array.ConvertAll(repeats, repeat => repeat.Value), Messages.None);
    }

    private AdjustedOutcome[] Blank(IResponse response) =>
        [
            .. Enumerable
                .Range(0, response.Names.Count)
                .Select(_ => new AdjustedOutcome(
                    [.. response.Complete ?? new double[_data.UnitCount]],
                    HasCovariates ? new double[_data.UnitCount * _arms * 2] : null,
                    response.Complete is null ? new double[_data.UnitCount] : null
                )),
        ];

    private FoldModels Adjust(
        IResponse response,
        Fold fold,
        ulong seed,
        AdjustedOutcome[] outcomes,
        CancellationToken cancellation
    )
    {
        IResponseFit fit = response.Fit(_task.Sample.Covariates, fold.Training, seed, cancellation);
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
            from outcome in outcomes.SelectMany(response => response).Zip(_task.Sightings)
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
