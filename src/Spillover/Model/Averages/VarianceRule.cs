namespace Spillover.Model.Averages;

/// <summary>
/// What is independent in a study, and so how the clusters' sums become a variance. The frame is null for the
/// paper's plain average.
/// </summary>
internal abstract record VarianceRule(SamplingFrame? Frame)
{
    /// <summary>By cluster, what a variance is summed over; null if that is the cluster itself.</summary>
    public virtual int[]? Psus => Frame?.Psus;

    /// <summary>Which PSUs depend on each other; null if none do.</summary>
    public virtual Dependents? Dependents => null;

    /// <summary>The sums over those pairs, which a saved run has without the pairs.</summary>
    public virtual PairSums? PairSums => Dependents;

    /// <summary>The effective sampling units at equal weights, where some depend on each other.</summary>
    public virtual double? EffectiveIfEqual => null;

    /// <summary>The number of PSUs that hold any unit; null if those are the clusters.</summary>
    public virtual int? SamplingUnits => Frame?.Psus.Max() + 1;

    /// <summary>What a variance is summed over is called, where that is more than a PSU.</summary>
    public virtual string? SetsName => null;

    /// <summary>
    /// The same rule for series in a secret order, and that order. Null where a series' deviations say all that is needed, so that
    /// those can be saved in its place.
    /// </summary>
    public virtual (VarianceRule Rule, Shuffle Order)? Shuffled(RandomStream secret) => null;

    /// <summary>For a series over one of the frame's populations.</summary>
    public abstract IPooling Pooling(int[] folds, int population);

    /// <summary>For a series of deviations that already allow for a small sample.</summary>
    public virtual IPooling Corrected(int clusters, double freedom) => new CorrectedPooling(Frame, clusters, freedom);

    /// <summary>For a series over units of its own, with these weights by cluster.</summary>
    public IPooling Pooling(ClusterValues totals) =>
        (this with { Frame = Frame! with { Totals = [totals], KeepsPlainAverage = false } }).Pooling([], 0);
}

/// <summary>Clusters or sampling units that were drawn independently, within any strata.</summary>
internal sealed record IndependentDraws(SamplingFrame? Frame) : VarianceRule(Frame)
{
    public override IPooling Pooling(int[] folds, int population) =>
        Frame is null || (population == 0 && Frame.KeepsPlainAverage)
            ? new FoldPooling(folds)
            : new StratifiedPooling(Frame, population);
}

/// <summary>Units or clusters of which some pairs depend on each other, as in one network or on one map.</summary>
internal sealed record DependentPairs(SamplingFrame? Frame, Dependents Pairs) : VarianceRule(Frame)
{
    public override Dependents Dependents => Pairs;

    public override double? EffectiveIfEqual => 1 / Pairs.ShareOfPairs(Frame!.Totals[0]);

    public override IPooling Pooling(int[] folds, int population) =>
        new DependentPooling(Pairs, Frame!.Totals[population]);
}
