namespace Spillover.Estimators.Influence;

/// <summary>One cluster and response, with what its fold's models say of it.</summary>
internal readonly record struct ClusterInputs(Cluster Cluster, ClusterNuisance Nuisance, double[] Residuals)
{
    /// <summary>Each unit's chance that its response was seen; null if all were.</summary>
    public double[]? SeenChances { get; init; }

    /// <summary>The same predictions, with no residuals, under an earlier law of treatment that defines the policies.</summary>
    public TabulatedCluster? AsFitted { get; init; }
}
