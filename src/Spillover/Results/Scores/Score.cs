namespace Spillover.Results.Scores;

/// <summary>Names one series. Point is the place of its policy value among the run's, if it has one.</summary>
internal readonly record struct SeriesKey(
    Estimand Estimand,
    Facet Facet,
    int? Point = null,
    Measure Measure = Measure.Outcome
)
{
    /// <summary>Whether it pools several times since exposure for a figure, and so is no row's.</summary>
    public bool IsPooled { get; init; }
}

/// <summary>One series in one repeat: what each cluster contributes to its estimate, and what that rests on.</summary>
internal abstract record Score(SeriesKey Key, ClusterValues Sums)
{
    /// <summary>Which of the frame's populations it is over.</summary>
    public int Population { get; init; }

    /// <summary>Each cluster's weight, where it is over units that are no population of the frame.</summary>
    public ClusterValues? OwnTotals { get; init; }

    /// <summary>Null where it is the mean of the sums.</summary>
    public double? Estimate { get; init; }

    /// <summary>
    /// Given where the estimator has already allowed for a small sample. The sums are then deviations, which the rule of
    /// variance takes as they are.
    /// </summary>
    public double? DegreesOfFreedom { get; init; }

    public abstract Evidence RestsOn { get; }

    /// <summary>With its sums changed, and any others that stand in for them.</summary>
    public virtual Score WithSeries(Func<ClusterValues, ClusterValues> change) => this with { Sums = change(Sums) };

    /// <summary>How its sums become a variance under a rule, in a study of so many clusters with these folds.</summary>
    public IPooling PoolingBy(VarianceRule rule, int clusters, int[] folds) =>
        DegreesOfFreedom is { } freedom ? rule.Corrected(clusters, freedom)
        : OwnTotals is { } totals ? rule.Pooling(totals)
        : rule.Pooling(folds, Population);

    /// <summary>The same score, kept for a group's clusters alone if no other adds to it.</summary>
    public Score Among(int[]? clusters) =>
        this with
        {
            Sums = Sums.Among(clusters),
            OwnTotals = OwnTotals?.Among(clusters),
        };
}

/// <summary>A weighted mean, which the design's rules judge by its weights.</summary>
internal sealed record MeanScore(SeriesKey Key, ClusterValues Sums, WeightSummary Weights, MeanEvidence Evidence)
    : Score(Key, Sums)
{
    /// <summary>Whether its population holds nobody.</summary>
    public bool IsVacant { get; init; }

    /// <summary>Under a polynomial shape, the first repeat's sums without the polynomial.</summary>
    public ClusterValues? FreerSums { get; init; }

    /// <summary>Where the tool chose a polynomial and the data can carry one more degree, the first repeat's sums with it.</summary>
    public ClusterValues? HigherSums { get; init; }

    /// <summary>What its standard error is multiplied by, for heavy weights that its lottery can give and this sample lacks.</summary>
    public double Widening { get; init; } = 1;

    /// <summary>What its policy value does to the clusters; null if it has none.</summary>
    public Uptake? Uptake { get; init; }

    public override Evidence RestsOn => Evidence;

    public override Score WithSeries(Func<ClusterValues, ClusterValues> change) =>
        this with
        {
            Sums = change(Sums),
            FreerSums = FreerSums is null ? null : change(FreerSums),
            HigherSums = HigherSums is null ? null : change(HigherSums),
        };
}

/// <summary>A model's coefficient, which comes judged by its estimator.</summary>
internal sealed record CoefficientScore(SeriesKey Key, ClusterValues Sums, Evidence Evidence) : Score(Key, Sums)
{
    public override Evidence RestsOn => Evidence;
}

/// <summary>
/// The share that a policy value treats, the clusters that fall short of its bound, and each cluster's coverage
/// if the policy chooses that.
/// </summary>
internal sealed record Uptake(double ShareTreated, int ExcludedClusters, double[] RequiredCoverage);

/// <summary>One repeat's series. Inference reads nothing else of a fit.</summary>
internal sealed class ScoreTable
{
    private readonly OrderedDictionary<SeriesKey, Score> _scores;

    public ScoreTable(IEnumerable<Score> scores) =>
        _scores = new(scores.Select(score => KeyValuePair.Create(score.Key, score)));

    public IReadOnlyList<Score> All => _scores.Values;

    public IEnumerable<MeanScore> Means => All.OfType<MeanScore>();

    public Score this[SeriesKey key] => _scores[key];

    /// <summary>Null unless the series is there, and is a mean.</summary>
    public MeanScore? Mean(SeriesKey key) => Find(key) as MeanScore;

    /// <summary>Null where the data have nothing to estimate it from.</summary>
    public Score? Find(SeriesKey key) => _scores.GetValueOrDefault(key);

    public ScoreTable With(IEnumerable<Score> others) => new(All.Concat(others));
}
