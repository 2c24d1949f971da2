using Spillover.Learning.Stacking;

namespace Spillover.Estimators.Efficient;

/// <summary>What is left of one fold's models once its clusters are evaluated.</summary>
internal sealed record FoldSummary(
    IReadOnlyList<(string Model, IReadOnlyList<LearnerOutcome> Learners)> Learners,
    int Clipped,
    double? Sigma,
    ProfileTally Profile
);

/// <summary>One split of the clusters into folds, and what is fitted and evaluated in each.</summary>
internal sealed class Repeat(PolicyTask task, SumRule sums, Split split, CancellationToken cancellation)
{
    private readonly ClusterEvaluator _evaluator = new(sums, split.Seed, cancellation);
    private readonly double[]? _residuals =
        split.Repeat == 0 && task.Units.Sampling.OmittedVariables.Count > 0 ? new double[task.Data.UnitCount] : null;

    public Split Split => split;

    private ClusteredData Data => task.Data;

    /// <summary>Of one of the three means, over all units.</summary>
    public IPooling Pooling(int mean) => task.Variance.Pooling(split.FoldOf, task.Average.Populations.Of(0, mean));

    public ValueCollector[] Collectors(params IShape[] shapes) =>
        Array.ConvertAll(shapes, shape => new ValueCollector(task, shape, split.Folds)
        {
            Sensitivity =
                split.Repeat == 0
                    ? new SensitivityTally(
                        task.Policies.Descriptions.Points(),
                        task.Layout.Responses.Length,
                        task.Average,
                        Data.UnitCount,
                        split.Folds
                    )
                    : null,
        });

    public IResponseFit[] FitResponses(Fold fold, Covariates covariates) =>
        [
            .. task.Responses.Select(response =>
                response.Fit(covariates, fold.Training, fold.SeedFor("outcome"), cancellation)
            ),
        ];

    /// <summary>Where an earlier fit's law is given, the policies stay defined by that.</summary>
    public FoldSummary Evaluate(
        Fold fold,
        IResponseFit[] responses,
        FoldTreatment treatment,
        FoldTreatment? earlier,
        ValueCollector[] values
    )
    {
        var profile = new ProfileTally();
        int first = 0;
        foreach (var (place, response) in responses.Index())
        {
            foreach (var (cluster, predictions) in response.Tabulate(Held(fold)))
            {
                Exposures exposures = treatment.Of(cluster);
                // The report's profile and the tests of omitted variables are of the first outcome.
                if (split.Repeat == 0 && place == 0)
                {
                    profile.Add(exposures, predictions[^1].Table);
                    if (_residuals is not null)
                        predictions[^1].Residuals.CopyTo(_residuals, cluster.Start);
                }

                Exposures? asFitted = earlier?.Of(cluster);
                foreach (var (offset, prediction) in predictions.Index())
                {
                    Collect(
                        fold,
                        first + offset,
                        Inputs(cluster.WithOutcome(task.Outcome), exposures, asFitted, prediction),
                        values
                    );
                }
            }

            first += task.Responses[place].Names.Count;
        }

        return new FoldSummary(
            [.. responses.SelectMany(response => response.Learners)],
            responses.Max(response => response.Clipped),
            treatment.Sigma,
            profile
        );
    }

    /// <summary>
    /// Every shape's weights, which need no outcome model. A policy that is learned from that model gets none.
    /// </summary>
    public (ValueCollector[] Values, ProfileTally[] Shares) Weigh(IShape[] shapes, TreatmentLaws laws, Workers workers)
    {
        ValueCollector[] values = Array.ConvertAll(shapes, shape => new ValueCollector(task, shape, split.Folds));
        ProfileTally WeighFold(Fold fold)
        {
            var shares = new ProfileTally();
            foreach (Cluster cluster in Held(fold))
            {
                double[] residuals = new double[cluster.Size];
                Exposures exposures = laws[fold].Of(cluster);
                shares.Add(exposures, null);
                Collect(
                    fold,
                    0,
                    new ClusterInputs(cluster, new TabulatedCluster(exposures, null, residuals), residuals),
                    values,
                    skipsLearned: true
                );
            }
            return shares;
        }

        var plan = new Plan();
        laws.Model[split.Repeat].Folds.In(plan);
        CrossFitted<ProfileTally> folds = split.CrossFit(WeighFold).In(plan);
        plan.Run(workers, null);
        return (values, folds.All);
    }

    public FoldSummary Evaluate(Fold fold, IClusterModel model, ValueCollector[] values)
    {
        Cluster[] Shown(Cluster[] clusters) => Array.ConvertAll(clusters, cluster => cluster.WithOutcome(task.Outcome));

        var nuisanceOf = model.Fit(Shown(fold.Training), fold.SeedFor("outcome"), cancellation);
        foreach (Cluster cluster in Shown(Held(fold)))
        {
            ClusterNuisance nuisance = nuisanceOf(cluster);
            Collect(fold, 0, new ClusterInputs(cluster, nuisance, DefinitionSum.Residuals(cluster, nuisance)), values);
        }
        return new FoldSummary([], 0, null, new ProfileTally());
    }

    public NuisanceFit Summarise(TreatmentLaws laws, FoldSummary[] folds)
    {
        Propensities propensities = laws.Model[split.Repeat];
        PropensityFit[] fits = propensities.Folds.All;
        return new NuisanceFit(
            laws.Test,
            folds.Average(fold => fold.Sigma),
            PropensitySummary.Of(
                Data.OfEligible(propensities.Values),
                Data.OfEligible(Data.Treatment),
                fits.Sum(fold => fold.Clipped)
            ),
            folds.Sum(fold => fold.Clipped),
            [
                .. LearnerFit.Average("propensity", fits.Select(fold => fold.Learners)),
                .. LearnerFit.ByModel(folds.SelectMany(fold => fold.Learners)),
            ]
        );
    }

    public RepeatFit Result(ValueCollector values, NuisanceFit? nuisance) =>
        new(split.Repeat, split.FoldOf, values.Scores(), nuisance)
        {
            Shape = values.Shape,
            Sensitivity = values.Sensitivity?.Summarise(split.FoldOf, task.Variance.Frame?.KeepsPlainAverage ?? true),
        };

    public OmittedVariable[] OmittedVariables(Propensities propensities) =>
        [
            .. task.Units.Sampling.OmittedVariables.Select(variable =>
                OmittedVariableTest.Of(variable, Data, propensities.Values, _residuals ?? [])
            ),
        ];

    private static ClusterInputs Inputs(
        Cluster cluster,
        Exposures exposures,
        Exposures? asFitted,
        Prediction prediction
    ) =>
        new(cluster, new TabulatedCluster(exposures, prediction.Table, prediction.Residuals), prediction.Residuals)
        {
            SeenChances = prediction.SeenChances,
            AsFitted = asFitted is null
                ? null
                : new TabulatedCluster(asFitted, prediction.Table, new double[cluster.Size]),
        };

    private Cluster[] Held(Fold fold) => task.BySamplingUnit(fold.Held);

    private void Collect(
        Fold fold,
        int outcome,
        ClusterInputs inputs,
        ValueCollector[] shapes,
        bool skipsLearned = false
    )
    {
        var (cluster, nuisance, residuals) = inputs;
        UnitValues units = shapes[0].Blank(cluster);
        PolicyPoint[] points = task.Policies.Points;
        for (int point = 0; point < points.Length; point++)
        {
            if (skipsLearned && points[point].Policy is LeastPolicy)
                continue;
            IPolicyLaw? law = _evaluator.Law(points[point], nuisance);
            foreach (ValueCollector values in shapes)
            {
                _evaluator.Evaluate(points[point], law, values.Shape, inputs, split.Repeat, units);
                values.Add(fold.Number, outcome, point, cluster, units);
                values.Evidence.Add(fold.Number, outcome, point, cluster, units.Weights, inputs.SeenChances);
            }
        }

        foreach (ValueCollector values in skipsLearned ? [] : shapes)
            values.Sensitivity?.Add(fold.Number, outcome, cluster, residuals);
    }
}
