namespace Spillover.Estimators.Influence;

/// <summary>How a sum over treatment vectors is taken where it is not exact.</summary>
/// <param name="Subsample">The uniform draws that stand for every sum, if any do.</param>
/// <param name="EnumerateUpTo">The largest cluster that is enumerated.</param>
/// <param name="Draws">From a policy's proposal, in each larger one.</param>
internal sealed record SumRule(int? Subsample, int EnumerateUpTo, int Draws)
{
    public required bool AreExact { get; init; }

    public Notice? Explain(ClusteredData data) =>
        AreExact
        || Subsample is not null
        || data.Clusters.Count(cluster => cluster.Size > EnumerateUpTo) is not (> 0 and var large)
            ? null
            : new Notice(
                "sampled-sums",
                $"Where there is no exact sum, {large.Counted("cluster")} of more than {EnumerateUpTo} units are subsampled, with {Draws.Counted("draw")} each."
            );
}

/// <summary>
/// A cluster's unit values under one policy value: by the exact sums where there are any, and else by the definition.
/// </summary>
internal sealed class ClusterEvaluator(SumRule rule, long seed, CancellationToken cancellation)
{
    /// <summary>Null where there is no exact sum, or none is wanted.</summary>
    public IPolicyLaw? Law(PolicyPoint point, ClusterNuisance nuisance)
    {
        cancellation.ThrowIfCancellationRequested();
        return rule.Subsample is null && point.Policy is IExactPolicy exact && nuisance is TabulatedCluster tabulated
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
        if (rule.Subsample is null && cluster.Size <= rule.EnumerateUpTo)
        {
            sum.Enumerate();
        }
        else
        {
            sum.Sample(
                rule.Subsample ?? rule.Draws,
                uniform: rule.Subsample is not null,
                RandomStream.Derive((ulong)seed, "vectors", repeat, cluster.Index)
            );
        }
    }
}
