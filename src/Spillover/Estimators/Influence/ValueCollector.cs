namespace Spillover.Estimators.Influence;

/// <summary>
/// Adds one repeat's unit values into their sums. A point is one policy value for one outcome and domain. Each fold of
/// clusters has tallies of its own, and they are added in a fixed order.
/// </summary>
internal sealed class ValueCollector
{
    private readonly PolicyCube _cube;
    private readonly IAverage _average;
    private readonly PolicyPoint[] _policies;
    private readonly int _clusters;
    private readonly int _points;
    private readonly Tally[][] _tallies;
    private readonly ClusterValue[][] _scratch;
    private readonly double[][] _coverage;
    private readonly PointFit?[] _summaries;
    private readonly Dependents? _dependents;

    // By series and cluster, where clusters depend on each other.
    private readonly ClusterValues[] _weights;

    public ValueCollector(PolicyTask task, IShape shape, int folds)
    {
        Shape = shape;
        _cube = new PolicyCube(task.Layout);
        IAverage average = _average = task.Average;
        PolicyPoint[] policies = _policies = task.Policies.Points;
        int clusters = _clusters = task.Data.Clusters.Length;
        Evidence = new EvidenceCollector(task, folds);
        _points = task.Statuses.Count * average.Domains * policies.Length;
        _tallies = Arrays.Of(folds, _ => new Tally[_points]);
        _scratch = Arrays.Of(folds, _ => new ClusterValue[average.Domains]);
        _coverage = Arrays.Of(_points, point =>
            policies[point % policies.Length].Policy is LeastPolicy && DomainOf(point) == 0 ? new double[clusters] : []
        );
        _summaries = new PointFit?[_points];
        _dependents = task.Variance.Dependents;
        _weights = _dependents is null ? [] : BlankSeries();
        Influence = BlankSeries();
    }

    public IShape Shape { get; }

    public EvidenceCollector Evidence { get; }

    public SensitivityTally? Sensitivity { get; init; }

    /// <summary>By series (three for each point).</summary>
    public ClusterValues[] Influence { get; }

    public UnitValues Blank(Cluster cluster) => new(cluster.Size) { OnlyMeanMatters = _average.IsPlain };

    public void Add(int fold, int outcome, int policy, Cluster cluster, UnitValues units)
    {
        bool isExcluded =
            _policies[policy].Policy is ThresholdPolicy
            && cluster.TreatedCount < ThresholdPolicy.LeastCount(_policies[policy].Parameter, cluster.EligibleCount);
        ClusterValue[] byDomain = _scratch[fold];
        _average.Aggregate(cluster, units, byDomain);
        foreach (int domain in _average.DomainsOf(cluster))
        {
            Add(
                fold,
                (outcome * byDomain.Length + domain) * _policies.Length + policy,
                cluster.Index,
                byDomain[domain] with
                {
                    IsExcluded = isExcluded && (domain == 0 || byDomain[domain].ShareTreated > 0),
                }
            );
        }
        if (_coverage[outcome * byDomain.Length * _policies.Length + policy] is [_, ..] coverage)
            coverage[cluster.Index] = units.ShareTreated * ((double)cluster.Size / Math.Max(1, cluster.EligibleCount));
        Sensitivity?.Hold(fold, policy, units);
    }

    public void Add(int fold, int point, int cluster, ClusterValue value)
    {
        int place = Influence[point * Means.Count].PlaceOf(cluster);
        for (int mean = 0; mean < Means.Count; mean++)
            Influence[point * Means.Count + mean].Kept[place] = value.Influence[mean];
        for (int mean = 0; mean < Means.Count && _dependents is not null; mean++)
            _weights[point * Means.Count + mean].Kept[place] = Math.Abs(value.Weights[mean]);
        _tallies[fold][point].Add(value);
    }

    public ScoreTable Scores() => _cube.Scores(Arrays.Of(_points, Summarise), Influence);

    /// <summary>For when every cluster has been added.</summary>
    public PointFit Summarise(int point) => _summaries[point] ??= Summary(point);

    private PointFit Summary(int point)
    {
        Tally all = OverFolds(point);
        WeightSummary[] weights =
        [
            all.Overall.Summarise(_clusters, Shape.Extrapolates),
            all.Treated.Summarise(_clusters, Shape.Extrapolates),
            all.Untreated.Summarise(_clusters, Shape.Extrapolates),
        ];
        double[] shared = [.. Enumerable.Range(point * Means.Count, Means.Count).Select(SharedPairs)];
        return new PointFit(
            [
                .. weights.Zip(shared, (own, pairs) =>
                    own with
                    {
                        EffectiveClusters = MeanEvidence.Discounted(own.EffectiveClusters, pairs),
                    }
                ),
            ],
            all.Excluded,
            all.Shares / OverFolds(point - DomainOf(point) * _policies.Length).ShareCount,
            _coverage[point],
            [.. Evidence.Summarise(point, Shape.Extrapolates).Zip(shared, (own, pairs) => own.Discounted(pairs))]
        );
    }

    private int DomainOf(int point) => point / _policies.Length % _average.Domains;

    private ClusterValues[] BlankSeries() =>
        Arrays.Of(_points * Means.Count, series =>
            ClusterValues.Zeros(_clusters, _average.MembersOf(DomainOf(series / Means.Count)))
        );

    private Tally OverFolds(int point)
    {
        Tally all = default;
        foreach (Tally[] fold in _tallies)
            all.Add(fold[point]);
        return all;
    }

    /// <summary>Of the weight on all pairs of clusters, the share that is on different ones that depend on each other.</summary>
    private double SharedPairs(int series)
    {
        if (_dependents is null)
            return 0;

        // Scaled first, since the weights of a policy with no support can be too small or too large to multiply.
        using var scratch = new Scratch();
        Span<double> shares = scratch.Zeros(_clusters).Span;
        _weights[series].AddTo(shares, 1 / _weights[series].Total);
        return _dependents.Between(shares) is var share && double.IsFinite(share) ? share : 0;
    }

    private struct Tally
    {
        public WeightTally Overall;
        public WeightTally Treated;
        public WeightTally Untreated;
        public double Shares;
        public int ShareCount;
        public int Excluded;

        public void Add(ClusterValue value)
        {
            Excluded += value.IsExcluded ? 1 : 0;
            Overall.Add(value.Weights.Overall);
            Treated.Add(value.Weights.Treated);
            Untreated.Add(value.Weights.Untreated);

            // A subsample can miss a policy's support altogether, and then says nothing of the share.
            if (double.IsNaN(value.ShareTreated))
                return;
            Shares += value.ShareTreated;
            ShareCount++;
        }

        public void Add(Tally other)
        {
            Overall.Add(other.Overall);
            Treated.Add(other.Treated);
            Untreated.Add(other.Untreated);
            Shares += other.Shares;
            ShareCount += other.ShareCount;
            Excluded += other.Excluded;
        }
    }
}
