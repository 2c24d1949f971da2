using Spillover.Influence;
using Spillover.Learning.Stacking;
using Spillover.Nuisance;
using Spillover.Preparation;
using Spillover.Responses;
using Spillover.Results;
using Spillover.Scheduling;

namespace Spillover.Fitting;

/// <summary>
/// Lays out cross-fitting as steps in the order of their needs. A shard's plan has just what its own repeats need.
/// </summary>
internal sealed class CrossFitter(Sample sample, AnalysisOptions options, Workers workers)
{
    private readonly Plan _plan = new();

    public RepeatFit[] Fit(int[] indices, IProgress<double>? progress)
    {
        if (ClusterEvaluator.SamplingNotice(sample.Data, sample.Policies.Points, options) is { } sampled)
            sample.Notices.Add(sampled);

        Lazy<RepeatFit>[] repeats = options.ClusterModel is { } own
            ? PlanOwnModel(own, indices)
            : PlanLearners(indices);
        try
        {
            _plan.Run(workers, progress);
        }
        catch (NoLearnerException failure)
        {
            throw new InputException(
                $"No learner could be used ({failure.Message}). Choose others, such as --learners glm.",
                failure
            );
        }
        return Array.ConvertAll(repeats, repeat => repeat.Value);
    }

    private Repeat Repeat(int index) => new(sample, options, index, workers.Cancellation);

    private Lazy<T>[] ForEachFold<T>(Repeat repeat, Func<int, T> work) =>
        [.. Enumerable.Range(0, repeat.FoldCount).Select(fold => _plan.Add(() => work(fold)))];

    private Lazy<RepeatFit>[] PlanOwnModel(IClusterModel model, int[] indices) =>
        [
            .. indices
                .Select(Repeat)
                .Select(repeat =>
                {
                    var values = Plan.OnDemand(repeat.NewCollector);
                    ForEachFold(repeat, fold => repeat.Evaluate(fold, model, values.Value));
                    return Plan.OnDemand(() => repeat.Result(values.Value, null));
                }),
        ];

    private Lazy<RepeatFit>[] PlanLearners(int[] indices)
    {
        // The first repeat decides for all, so that every shard uses the same model.
        var repeats = indices.Prepend(0).Distinct().ToDictionary(index => index, Repeat);
        var propensities = repeats.ToDictionary(repeat => repeat.Key, repeat => PlanPropensities(repeat.Value));
        var test = _plan.Add(() => DependenceTest.Of(DependenceFit.ForTest(sample.Data, propensities[0].Value.Values)));

        return Array.ConvertAll(indices, index =>
        {
            Repeat repeat = repeats[index];
            var values = Plan.OnDemand(repeat.NewCollector);
            var folds = ForEachFold(repeat, fold =>
            {
                IResponseFit response = repeat.FitResponse(fold);
                return repeat.Evaluate(
                    fold,
                    response,
                    repeat.FitTreatment(fold, propensities[index].Value, test.Value),
                    values.Value
                );
            });
            return Plan.OnDemand(() =>
                repeat.Result(
                    values.Value,
                    repeat.Summarise(test.Value, propensities[index].Value, [.. folds.Select(fold => fold.Value)])
                )
            );
        });
    }

    private Lazy<Propensities> PlanPropensities(Repeat repeat)
    {
        Lazy<PropensityFit>[] folds = ForEachFold(repeat, repeat.FitPropensity);
        return Plan.OnDemand(() => new Propensities([.. folds.Select(fold => fold.Value)]));
    }
}
