namespace Spillover.Estimators.Influence;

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

    /// <summary>Writes the units' values and weights, given what <see cref="Law"/> returned.</summary>
    public void Evaluate(
        PolicyPoint point,
        IPolicyLaw? law,
        IShape shape,
        ClusterInputs inputs,
        int repeat,
        UnitValues units
    )
    {
        if (law is not null && inputs.Nuisance is TabulatedCluster tabulated)
            shape.Evaluate(tabulated, law, units);
        else
            ByDefinition(point, inputs.Nuisance, inputs.Cluster, inputs.Residuals, repeat, units);
        if (inputs.AsFitted is { } asFitted && point.Policy is not (TypeBPolicy or LeastPolicy))
            Hold(point, shape, asFitted, inputs.Residuals, repeat, units);
    }

    /// <summary>
    /// Averages the predictions over the policy as it was first fitted. The residuals keep the refitted policy's weights,
    /// which stand for the held one's mean given the covariates that remain. The held policy over the refitted law would
    /// not average to one, since both it and the treatments follow the covariates that were left out.
    /// </summary>
    private void Hold(
        PolicyPoint point,
        IShape shape,
        TabulatedCluster asFitted,
        double[] residuals,
        int repeat,
        UnitValues units
    )
    {
        var held = new UnitValues(residuals.Length) { OnlyMeanMatters = units.OnlyMeanMatters };
        var predictionsAlone = new ClusterInputs(asFitted.Units, asFitted, new double[residuals.Length]);
        Evaluate(point, Law(point, asFitted), shape, predictionsAlone, repeat, held);
        held.Influence.CopyTo(units.Influence, 0);
        units.AddWeighted(residuals);
    }

    private void ByDefinition(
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
