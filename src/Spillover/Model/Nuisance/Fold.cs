namespace Spillover.Model.Nuisance;

/// <summary>The clusters that are evaluated, and the others, on which their models are fitted.</summary>
internal sealed record Fold(Cluster[] Held, Cluster[] Training)
{
    /// <summary>Each cluster's fold, with sizes that differ by at most one.</summary>
    public static int[] Assign(int clusters, int folds, ulong seed) =>
        Array.ConvertAll(new RandomStream(seed).Permutation(clusters), place => place % folds);

    /// <summary>The same, keeping each set of clusters whole. Sets count from 0.</summary>
    public static int[] Assign(int[] sets, int folds, ulong seed) =>
        FeatureMatrix.Gather(Assign(sets.Max() + 1, folds, seed), sets);

    public static Fold Of(ClusteredData data, int[] assignment, int fold) =>
        new(
            Array.FindAll(data.Clusters, cluster => assignment[cluster.Index] == fold),
            Array.FindAll(data.Clusters, cluster => assignment[cluster.Index] != fold)
        );
}
