using Spillover.Data;
using Spillover.Exposure;
using Spillover.Nuisance;
using Spillover.Policies;

namespace Spillover.Influence;

/// <summary>
/// A cluster's unit values under one policy value: by the exact sums where there are any, and else by the definition.
/// </summary>
internal sealed class ClusterEvaluator(AnalysisOptions options, CancellationToken cancellation)
{
    public static Notice? SamplingNotice(ClusteredData data, PolicyPoint[] points, AnalysisOptions options)
    {
        int large = data.Clusters.Count(cluster => cluster.Size > options.EnumerationLimit);
        bool lacksExactSums =
            options.ClusterModel is not null || Array.Exists(points, point => point.Policy is not IExactPolicy);
        return large == 0 || options.Subsample is not null || !lacksExactSums
            ? null
            : new Notice(
                "sampled-sums",
                $"Where there is no exact sum, {large.Counted("cluster")} of more than "
                    + $"{options.EnumerationLimit} units are subsampled, "
                    + $"with {options.DrawCount.Counted("draw")} each."
            );
    }

    /// <summary>Null where there is no exact sum, or none is wanted.</summary>
    public IPolicyLaw? Law(PolicyPoint point, ClusterNuisance nuisance)
    {
        cancellation.ThrowIfCancellationRequested();
        return options.Subsample is null && point.Policy is IExactPolicy exact && nuisance is TabulatedCluster tabulated
            ? exact.Law(point.Parameter, tabulated)
            : null;
    }

    public void ByDefinition(
        PolicyPoint point,
        ClusterNuisance nuisance,
        Cluster cluster,
        double[] residuals,
        int repeat,
        UnitValues units
    )
    {
        // All policy values share a cluster's draws, which steadies their contrasts.
        var sum = new DefinitionSum(
            cluster,
            nuisance,
            point.Policy.Allocate(point.Parameter, cluster, nuisance),
            residuals,
            units
        );
        if (options.Subsample is null && cluster.Size <= options.EnumerationLimit)
        {
            sum.Enumerate();
        }
        else
        {
            sum.Sample(
                options.Subsample ?? options.DrawCount,
                uniform: options.Subsample is not null,
                options.SeedFor("vectors", repeat, cluster.Index)
            );
        }
    }
}
