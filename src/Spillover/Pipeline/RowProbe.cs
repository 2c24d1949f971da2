namespace Spillover.Pipeline;

/// <summary>A few rows of a run's first repeat, whose deviations are searched for dependence that the design leaves out.</summary>
internal sealed record RowProbe(Units Units, IDesign Design, Layout Layout, RepeatFit Fit)
{
    /// <summary>The last row of each estimand over all units.</summary>
    public RowDefinition[] Rows =>
        [
            .. Layout
                .Rows.Where(row =>
                    row is { Facet: { Group: null, IsBreakdown: false }, Scale: EffectScale.Difference }
                    && row.Label.Reference != row.Label.Parameter
                )
                .Reverse()
                .DistinctBy(row => row.Estimand)
                .Reverse(),
        ];

    public IPooling Pooling => Design.Variance.Pooling(Fit.Folds, 0);

    /// <summary>By cluster, where those are the sampling units.</summary>
    public double[] Deviations(RowDefinition row)
    {
        double[] total = new double[Units.Data.Clusters.Length];
        double[] own = new double[total.Length];
        foreach (var (term, key) in row.Series.Index())
        {
            if (Fit.Scores.Find(key) is not { } score)
                return total;
            IPooling pooling = score.PoolingBy(Design.Variance, total.Length, Fit.Folds);
            own = pooling.Length > own.Length ? new double[pooling.Length] : own;
            pooling.Centre(score.Sums.ToArray(), own.AsSpan(0, pooling.Length));
            Kernels.AddScaled(total, term == 0 ? 1 : -1, own);
        }
        return total;
    }
}
