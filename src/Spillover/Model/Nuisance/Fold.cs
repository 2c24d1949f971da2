namespace Spillover.Model.Nuisance;

/// <summary>The clusters that are evaluated, and the others, on which their models are fitted.</summary>
internal sealed record Fold(Split Split, int Number)
{
    public Cluster[] Held => Array.FindAll(Split.Data.Clusters, cluster => Split.FoldOf[cluster.Index] == Number);
    public Cluster[] Training => Array.FindAll(Split.Data.Clusters, cluster => Split.FoldOf[cluster.Index] != Number);

    /// <summary>Each cluster's fold, with sizes that differ by at most one.</summary>
    public static int[] Assign(int clusters, int folds, ulong seed) =>
        Array.ConvertAll(new RandomStream(seed).Permutation(clusters), place => place % folds);

    public ulong SeedFor(string purpose) => RandomStream.Derive((ulong)Split.Seed, purpose, Split.Repeat, Number);
}

/// <summary>One repeat's division of the clusters into folds.</summary>
internal sealed record Split(ClusteredData Data, int Repeat, int[] FoldOf, int Folds, long Seed)
{
    /// <summary>The one loop over folds. Nothing is fitted until it is asked for, or a plan runs it.</summary>
    public CrossFitted<T> CrossFit<T>(Func<Fold, T> fit) =>
        new(Arrays.Of(Folds, number => Plan.OnDemand(() => fit(new Fold(this, number)))));
}

/// <summary>A value for each fold, made once however often it is asked for.</summary>
internal sealed class CrossFitted<T>(Step<T>[] folds)
{
    public T this[Fold fold] => folds[fold.Number].Value;

    public T[] All => Array.ConvertAll(folds, fold => fold.Value);

    /// <summary>So that the plan's threads share the folds.</summary>
    public CrossFitted<T> In(Plan plan)
    {
        foreach (Step<T> fold in folds)
            plan.Add(() => fold.Value);
        return this;
    }
}
