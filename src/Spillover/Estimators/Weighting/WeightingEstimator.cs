namespace Spillover.Estimators.Weighting;

/// <summary>
/// Inverse probability weighting. Each cluster's weighted outcome gets the term (∂ estimate/∂θ)ᵀ I⁻¹ score for the
/// fitted model, so that the ordinary inference on these values is the sandwich of the stacked estimating equations.
/// </summary>
internal sealed class WeightingEstimator(
    PolicyTask task,
    double[]? knownChances,
    ModelInputs inputs,
    Dependence dependence
) : IEstimator
{
    public ILayout Layout => task.Layout;

    public Messages Messages => task.Policies.Messages;

    public RepeatFit[] Fit(int[] repeats, Workers workers, IProgress<double>? progress) =>
        [new WeightingFit(task, dependence, workers).Fit(knownChances, inputs)];
}

/// <summary>The weights of one study, and what the fitted model adds to their scores.</summary>
internal sealed class WeightingFit(PolicyTask task, Dependence dependence, Workers workers)
{
    private const double Step = 1e-4;

    private readonly ClusteredData _data = task.Data;
    private readonly double[] _outcome = task.Outcome;
    private readonly PolicyPoint[] _points = task.Policies.Points;

    public RepeatFit Fit(double[]? knownPropensities, ModelInputs inputs)
    {
        ValueCollector values = NewCollector();
        if (knownPropensities is not null)
            return Result(WeighByKnown(knownPropensities, values), Messages.None);
        var model = new MixedModel(_data, inputs);
        return Result(WeighByModel(model, values), Messages.Noticing(model.Collinear));

        RepeatFit Result(NuisanceFit nuisance, Messages messages) =>
            new(0, new int[_data.Clusters.Length], values.Scores(), nuisance) { Messages = messages };
    }

    private ValueCollector NewCollector() => new(task, AnyShape.Instance, folds: 1);

    private NuisanceFit WeighByKnown(double[] known, ValueCollector values)
    {
        Weigh(known, cluster => known[cluster.Start..(cluster.Start + cluster.Size)], sigma: 0, values);
        return new NuisanceFit(
            new DependenceFit(DependenceFit.Tested(_data), known).Test(),
            null,
            PropensitySummary.Of(known, _data.Treatment, 0),
            0,
            []
        );
    }

    private NuisanceFit WeighByModel(MixedModel model, ValueCollector values)
    {
        Likelihood plain = MixedModelFit.Plain(model, workers.Cancellation);
        Likelihood mixed = MixedModelFit.WithIntercept(model, plain, workers.Cancellation);
        Likelihood used = dependence == Dependence.None ? plain : mixed;
        double[] propensities = Weigh(model, used.Parameters, withPolicyInfluence: true, values);
        AddModelInfluence(model, used, values.Influence);

        var test = new DependenceFit(_data.Clusters, propensities).Test((mixed.Sigma, 2 * (mixed.Value - plain.Value)));
        return new NuisanceFit(
            test,
            dependence == Dependence.None ? null : used.Sigma,
            PropensitySummary.Of(propensities, _data.Treatment, 0),
            0,
            []
        )
        {
            Parametric = new ParametricFit(model.Coefficients(used.Parameters), used.Value),
        };
    }

    private void AddModelInfluence(MixedModel model, Likelihood fit, ClusterValues[] influence)
    {
        // On a boundary, σ solves no estimating equation and counts as known.
        int free = fit.Sigma is > 0 and < DependenceFit.LargestSigma ? model.Size : model.Size - 1;
        double[][] totals = workers.Map(2 * free, step =>
        {
            double[] moved = [.. fit.Parameters];
            moved[step / 2] += step % 2 == 0 ? Step : -Step;
            ValueCollector values = NewCollector();
            Weigh(model, moved, withPolicyInfluence: false, values);
            return Array.ConvertAll(values.Influence, series => series.Total);
        });

        using var information = new Cholesky(
            [.. fit.Information.Chunk(model.Size).Take(free).SelectMany(row => row[..free])],
            free
        );
        for (int series = 0; series < influence.Length; series++)
        {
            double[] direction = information.Solve([
                .. totals.Chunk(2).Select(pair => (pair[0][series] - pair[1][series]) / (2 * Step)),
            ]);
            double[] terms = Array.ConvertAll(fit.Scores, score => Kernels.Dot(direction, score));
            double centre = terms.Average();

            // Every cluster adds to the model, also those that hold nobody of a group.
            double[] all = Array.ConvertAll(terms, term => term - centre);
            influence[series].AddTo(all, 1);
            influence[series] = ClusterValues.Of(all);
        }
    }

    /// <summary>
    /// Weighs every cluster under every policy value at these parameters, and returns the marginal propensities.
    /// </summary>
    private double[] Weigh(MixedModel model, double[] parameters, bool withPolicyInfluence, ValueCollector values)
    {
        double[] logOdds = model.LogOdds(parameters);
        var marginals = new InterceptMarginals(parameters[^1]);
        double[] propensities = Array.ConvertAll(logOdds, value =>
            TreatmentLaw.Interior(marginals.Marginal(value).Value)
        );
        double[] logObserved = Weigh(
            propensities,
            cluster => MixedModel.Chances(logOdds, cluster),
            marginals.Sigma,
            values
        );

        var coverage = new CoverageWeights(_data, _outcome, logOdds, marginals, logObserved);
        foreach (var (index, point) in _points.Index().Where(point => point.Item.Policy is CoveragePolicy))
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            ClusterValue[] byCluster = withPolicyInfluence
                ? coverage.ValuesWithPolicyInfluence(point.Parameter)
                : coverage.Values(point.Parameter);
            foreach (Cluster cluster in _data.Clusters)
            {
                values.Add(fold: 0, index, cluster.Index, byCluster[cluster.Index]);
                values.Evidence.Add(
                    fold: 0,
                    response: 0,
                    index,
                    cluster,
                    UnitWeights(cluster, byCluster[cluster.Index].Weights),
                    null
                );
            }
        }
        return propensities;
    }

    /// <summary>
    /// Weighs for the policies that are defined cluster by cluster, and returns each cluster's log H(A).
    /// </summary>
    private double[] Weigh(
        double[] propensities,
        Func<Cluster, double[]> baseChances,
        double sigma,
        ValueCollector values
    )
    {
        double[] logObserved = new double[_data.Clusters.Length];
        foreach (Cluster cluster in task.BySamplingUnit(_data.Clusters))
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            double[] outcomes = _outcome[cluster.Start..(cluster.Start + cluster.Size)];
            var exposures = new ClusterExposures(
                cluster,
                propensities[cluster.Start..(cluster.Start + cluster.Size)],
                TreatmentLaw.WithIntercept(baseChances(cluster), sigma)
            );
            var weighted = new TabulatedCluster(exposures, null, outcomes);
            UnitValues units = values.Blank(cluster);
            foreach (
                var (index, (policy, parameter)) in _points
                    .Index()
                    .Where(point => point.Item.Policy is not CoveragePolicy)
            )
            {
                if (policy is IExactPolicy exact)
                {
                    AnyShape.Instance.Evaluate(weighted, exact.Law(parameter, weighted), units);
                }
                else
                {
                    new DefinitionSum(
                        cluster,
                        weighted,
                        policy.Allocate(parameter, cluster.WithOutcome(_outcome), weighted),
                        outcomes,
                        units
                    ).WeightsOnly();
                }
                values.Add(fold: 0, outcome: 0, index, cluster, units);
                values.Evidence.Add(fold: 0, response: 0, index, cluster, units.Weights, null);
            }
            logObserved[cluster.Index] = exposures.Law.LogProbability(cluster.Treatment);
        }

        return logObserved;
    }

    /// <summary>From their mean, under a policy that gives all units with one treatment the same weight.</summary>
    private static Means[] UnitWeights(Cluster cluster, Means mean)
    {
        double treated = mean.Treated * cluster.Size / cluster.TreatedCount;
        double untreated = mean.Untreated * cluster.Size / (cluster.Size - cluster.TreatedCount);
        return Array.ConvertAll(cluster.Treatment.ToArray(), own =>
            Means.Weights(mean.Overall, own == 1 ? treated : untreated, own)
        );
    }
}
