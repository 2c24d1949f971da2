using Spillover.Data;
using Spillover.Diagnostics;
using Spillover.Learning.Numerics;
using Spillover.Learning.Stacking;
using Spillover.Nuisance;
using Spillover.Policies;
using Spillover.Results;

namespace Spillover.Influence;

/// <summary>
/// Fits the nuisance models fold by fold and evaluates the influence values. Steps are lazy and are queued in the order
/// of their needs, so no thread waits at a barrier and a shard computes just what its own repeats need.
/// </summary>
internal sealed class CrossFitter
{
    private readonly ClusteredData _data;
    private readonly PolicyPoint[] _points;
    private readonly AnalysisOptions _options;
    private readonly CancellationToken _cancellation;
    private readonly int _folds,
        _enumerateUpTo,
        _draws;

    public CrossFitter(
        ClusteredData data,
        PolicySet policies,
        AnalysisOptions options,
        List<Notice> notices,
        CancellationToken cancellation
    )
    {
        _data = data;
        _points = policies.Points;
        _options = options;
        _cancellation = cancellation;
        _folds = data.GivenFoldCount ?? options.FoldCount;
        _enumerateUpTo = options.EnumerationLimit;
        _draws = options.DrawCount;
        int large = data.Clusters.Count(cluster => cluster.Size > _enumerateUpTo);
        if (
            large > 0
            && options.Subsample is null
            && (options.ClusterModel is not null || Array.Exists(_points, point => !point.Policy.HasExactSums))
        )
        {
            notices.Add(
                new Notice(
                    "sampled-sums",
                    $"Where there is no exact sum, {large.Counted("cluster")} of more "
                        + $"than {_enumerateUpTo} units are subsampled, "
                        + $"with {_draws.Counted("draw")} each."
                )
            );
        }
    }

    public RepeatFit[] Fit(int[] indices, IProgress<double>? progress)
    {
        Repeat[] repeats = Array.ConvertAll(indices, index => new Repeat(this, index));
        // The first repeat decides for all, so that every shard uses the same model.
        Repeat first = indices[0] == 0 ? repeats[0] : new Repeat(this, 0);
        var test = new Lazy<DependenceTest?>(() =>
            _options.ClusterModel is null
                ? DependenceTest.Of(DependenceFit.ForTest(_data, first.Propensities.Value))
                : null
        );
        bool UsesIntercept() =>
            _options.Dependence == Dependence.Intercept
            || (_options.Dependence == Dependence.Auto && test.Value?.PValue < DependenceFit.TestLevel);

        List<Action> steps = [];
        if (_options.ClusterModel is null)
        {
            steps.AddRange(
                repeats
                    .Prepend(first)
                    .Distinct()
                    .SelectMany(repeat => repeat.PropensityFits)
                    .Select<Lazy<PropensityFit>, Action>(fit => () => _ = fit.Value)
            );
        }

        steps.Add(() => _ = test.Value);
        steps.AddRange(
            repeats.SelectMany(repeat =>
                Enumerable.Range(0, _folds).Select<int, Action>(fold => () => repeat.Evaluate(fold, UsesIntercept))
            )
        );

        int done = 0;
        try
        {
            Workers.Run(
                steps.Count,
                _options.Threads,
                step =>
                {
                    steps[step]();
                    progress?.Report((double)Interlocked.Increment(ref done) / steps.Count);
                },
                _cancellation
            );
        }
        catch (NoLearnerException failure)
        {
            throw new InputException(
                $"No learner could be used ({failure.Message}). Choose others, such as --learners glm.",
                failure
            );
        }
        return Array.ConvertAll(repeats, repeat => repeat.Result(test.Value, UsesIntercept()));
    }

    private ulong Seed(string purpose, int repeat, int place = 0) =>
        RandomStream.Derive((ulong)_options.Seed, purpose, repeat, place);

    private ClusterValue Value(
        PolicyPoint point,
        int repeat,
        Cluster cluster,
        ClusterNuisance nuisance,
        double[] residuals
    )
    {
        _cancellation.ThrowIfCancellationRequested();
        if (_options.Subsample is null && point.Policy.HasExactSums && nuisance is TabulatedCluster tabulated)
            return point.Policy.Exact(point.Parameter, tabulated);
        var sum = new DefinitionSum(
            cluster,
            nuisance,
            point.Policy.Allocate(point.Parameter, cluster, nuisance),
            residuals
        );
        // All policy values share a cluster's draws, which steadies their contrasts.
        return _options.Subsample is null && cluster.Size <= _enumerateUpTo
            ? sum.Enumerate()
            : sum.Sample(
                _options.Subsample ?? _draws,
                uniform: _options.Subsample is not null,
                Seed("vectors", repeat, cluster.Index)
            );
    }

    private sealed class Repeat
    {
        private readonly CrossFitter _run;
        private readonly int _index;
        private readonly int[] _assignment;
        private readonly Lazy<ValueCollector> _values;
        private readonly (
            IReadOnlyList<LearnerOutcome> Mean,
            IReadOnlyList<LearnerOutcome> Observation,
            int Clipped,
            double Sigma
        )[] _foldFits;

        public Repeat(CrossFitter run, int index)
        {
            _run = run;
            _index = index;
            ClusteredData data = run._data;
            _assignment = data.GivenFolds ?? Fold.Assign(data.Clusters.Length, run._folds, run.Seed("folds", index));
            _values = new(() => new ValueCollector(run._points, data.Clusters.Length, run._folds));
            _foldFits = new (IReadOnlyList<LearnerOutcome>, IReadOnlyList<LearnerOutcome>, int, double)[run._folds];
            PropensityFits =
            [
                .. Enumerable
                    .Range(0, run._folds)
                    .Select(fold => new Lazy<PropensityFit>(() =>
                        PropensityFit.Fit(
                            data,
                            Fold.Of(data, _assignment, fold),
                            run._options,
                            run.Seed("propensity", index, fold),
                            run._cancellation
                        )
                    )),
            ];
            Propensities = new(() =>
            {
                double[] all = new double[data.UnitCount];
                foreach (var fit in PropensityFits.Select(lazy => lazy.Value))
                {
                    for (int i = 0; i < fit.Units.Length; i++)
                        all[fit.Units[i]] = fit.Values[i];
                }
                return all;
            });
        }

        public Lazy<PropensityFit>[] PropensityFits { get; }

        /// <summary>Every unit's out-of-fold propensity.</summary>
        public Lazy<double[]> Propensities { get; }

        public void Evaluate(int number, Func<bool> usesIntercept)
        {
            var fold = Fold.Of(_run._data, _assignment, number);
            ulong seed = _run.Seed("outcome", _index, number);
            if (_run._options.ClusterModel is { } own)
            {
                var nuisanceOf = own.Fit(fold.Training, seed, _run._cancellation);
                foreach (var (cluster, nuisance) in fold.Held.Select(cluster => (cluster, nuisanceOf(cluster))))
                    Collect(number, cluster, nuisance, DefinitionSum.Residuals(cluster, nuisance));
                return;
            }

            var model = new OutcomeModel(_run._data, fold.Training, _run._options, seed, _run._cancellation);
            InterceptMarginals? intercept = usesIntercept()
                ? new DependenceFit(fold.Training, Propensities.Value).FitMarginals()
                : null;
            foreach (var (cluster, table, residuals) in model.Tabulate(fold.Held))
            {
                double[] propensities = Propensities.Value.AsSpan(cluster.Start, cluster.Size).ToArray();
                var law = intercept is null
                    ? new TreatmentLaw(propensities)
                    : TreatmentLaw.WithIntercept(intercept.BaseChances(propensities), intercept.Sigma);
                Collect(number, cluster, new TabulatedCluster(cluster, propensities, law, table, residuals), residuals);
            }
            _foldFits[number] = (model.MeanLearners, model.ObservationLearners, model.Clipped, intercept?.Sigma ?? 0);
        }

        public RepeatFit Result(DependenceTest? test, bool usesIntercept)
        {
            NuisanceFit? nuisance = test is null
                ? null
                : new NuisanceFit(
                    test,
                    usesIntercept ? _foldFits.Average(fit => fit.Sigma) : null,
                    PropensitySummary.Of(
                        Propensities.Value,
                        _run._data.Treatment,
                        PropensityFits.Sum(fit => fit.Value.Clipped)
                    ),
                    _foldFits.Sum(fit => fit.Clipped),
                    [
                        .. LearnerFit.Average("propensity", PropensityFits.Select(fit => fit.Value.Learners)),
                        .. LearnerFit.Average("outcome", _foldFits.Select(fit => fit.Mean)),
                        .. LearnerFit.Average("observed", _foldFits.Select(fit => fit.Observation)),
                    ]
                );
            return new RepeatFit(_index, _assignment, _values.Value.Summarise(), nuisance)
            {
                Influence = _values.Value.Influence,
            };
        }

        private void Collect(int fold, Cluster cluster, ClusterNuisance nuisance, double[] residuals)
        {
            for (int point = 0; point < _run._points.Length; point++)
            {
                _values.Value.Add(
                    fold,
                    point,
                    cluster.Index,
                    _run.Value(_run._points[point], _index, cluster, nuisance, residuals)
                );
            }
        }
    }
}
