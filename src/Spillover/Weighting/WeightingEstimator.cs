using Spillover.Data;
using Spillover.Diagnostics;
using Spillover.Influence;
using Spillover.Learning.Numerics;
using Spillover.Nuisance;
using Spillover.Policies;
using Spillover.Results;

namespace Spillover.Weighting;

/// <summary>
/// Inverse probability weighting. Each cluster's weighted outcome gets the term (∂ estimate/∂θ)ᵀ I⁻¹ score for the
/// fitted model, so that the ordinary inference on these values is the sandwich of the stacked estimating equations.
/// </summary>
internal sealed class WeightingEstimator(
    ClusteredData data,
    PolicyPoint[] points,
    AnalysisOptions options,
    CancellationToken cancellation
)
{
    private const double Step = 1e-4;

    public RepeatFit Fit(List<Notice> notices)
    {
        var values = new ValueCollector(points, data.Clusters.Length, 1);
        void Collect(int point, int cluster, ClusterValue value) => values.Add(0, point, cluster, value);
        NuisanceFit nuisance;
        if (data.KnownPropensity is { } known)
        {
            Weigh(known, cluster => new TreatmentLaw(known[cluster.Start..(cluster.Start + cluster.Size)]), Collect);
            nuisance = new NuisanceFit(
                DependenceTest.Of(new DependenceFit(data.Clusters, known)),
                null,
                PropensitySummary.Of(known, data.Treatment, 0),
                0,
                []
            );
        }
        else
        {
            var model = new MixedModel(data, notices);
            Likelihood plain = MixedModelFit.Plain(model, cancellation),
                mixed = MixedModelFit.WithIntercept(model, plain, cancellation);
            Likelihood used = options.Dependence == Dependence.None ? plain : mixed;
            double[] propensities = Weigh(model, used.Parameters, withPolicyInfluence: true, Collect);
            AddModelInfluence(model, used, values.Influence);
            var test = DependenceTest.Of(
                new DependenceFit(data.Clusters, propensities),
                (mixed.Sigma, 2 * (mixed.Value - plain.Value))
            );
            nuisance = new NuisanceFit(
                test,
                options.Dependence == Dependence.None ? null : used.Sigma,
                PropensitySummary.Of(propensities, data.Treatment, 0),
                0,
                []
            )
            {
                Parametric = new ParametricFit(model.Coefficients(used.Parameters), used.Value),
            };
        }
        return new RepeatFit(0, new int[data.Clusters.Length], values.Summarise(), nuisance)
        {
            Influence = values.Influence,
        };
    }

    private void AddModelInfluence(MixedModel model, Likelihood fit, double[][] influence)
    {
        // On a boundary, σ solves no estimating equation and counts as known.
        int free = fit.Sigma is > 0 and < DependenceFit.LargestSigma ? model.Size : model.Size - 1;
        double[][] totals = new double[2 * free][];
        Workers.Run(
            totals.Length,
            options.Threads,
            task =>
            {
                double[] moved = [.. fit.Parameters],
                    total = totals[task] = new double[influence.Length];
                moved[task / 2] += task % 2 == 0 ? Step : -Step;
                Weigh(model, moved, withPolicyInfluence: false, (point, _, value) =>
                {
                    for (int mean = 0; mean < Means.Count; mean++)
                        total[point * Means.Count + mean] += value.Influence[mean];
                });
            },
            cancellation
        );

        var information = new Cholesky(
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
            for (int cluster = 0; cluster < terms.Length; cluster++)
                influence[series][cluster] += terms[cluster] - centre;
        }
    }

    /// <summary>
    /// Weighs every cluster under every policy value at these parameters, and returns the marginal propensities.
    /// </summary>
    private double[] Weigh(
        MixedModel model,
        double[] parameters,
        bool withPolicyInfluence,
        Action<int, int, ClusterValue> collect
    )
    {
        double[] logOdds = model.LogOdds(parameters);
        var marginals = new InterceptMarginals(parameters[^1]);
        double[] propensities = Array.ConvertAll(logOdds, value =>
            TreatmentLaw.Interior(marginals.Marginal(value).Value)
        );
        double[] logObserved = Weigh(
            propensities,
            cluster => TreatmentLaw.WithIntercept(MixedModel.Chances(logOdds, cluster), marginals.Sigma),
            collect
        );

        var coverage = new CoverageWeights(data, logOdds, marginals, logObserved);
        foreach (var (index, point) in points.Index().Where(point => point.Item.Policy is CoveragePolicy))
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (
                var (cluster, value) in (
                    withPolicyInfluence
                        ? coverage.ValuesWithPolicyInfluence(point.Parameter)
                        : coverage.Values(point.Parameter)
                ).Index()
            )
            {
                collect(index, cluster, value);
            }
        }
        return propensities;
    }

    /// <summary>
    /// Weighs for the policies that are defined cluster by cluster, and returns each cluster's log H(A).
    /// </summary>
    private double[] Weigh(
        double[] propensities,
        Func<Cluster, TreatmentLaw> lawOf,
        Action<int, int, ClusterValue> collect
    ) => Array.ConvertAll(data.Clusters, cluster =>
        {
            cancellation.ThrowIfCancellationRequested();
            double[] outcomes = cluster.Outcome.ToArray();
            var weighted = new TabulatedCluster(
                cluster,
                propensities[cluster.Start..(cluster.Start + cluster.Size)],
                lawOf(cluster),
                null,
                outcomes
            );
            foreach (
                var (index, (policy, parameter)) in points
                    .Index()
                    .Where(point => point.Item.Policy is not CoveragePolicy)
            )
            {
                collect(
                    index,
                    cluster.Index,
                    policy.HasExactSums
                        ? policy.Exact(parameter, weighted)
                        : new DefinitionSum(
                            cluster,
                            weighted,
                            policy.Allocate(parameter, cluster, weighted),
                            outcomes
                        ).WeightsOnly()
                );
            }
            return weighted.Law.LogProbability(cluster.Treatment);
        });
}
