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

/// <summary>
/// An estimate whose estimator has already allowed for a small sample, with the degrees of freedom that it found.
/// </summary>
internal sealed record SmallSample(double Estimate, double DegreesOfFreedom);

/// <summary>
/// One series in one repeat: what each cluster contributes to its estimate, and what that rests on.
/// </summary>
internal sealed record Score(SeriesKey Key, ClusterValues Sums, WeightSummary Weights)
{
    /// <summary>Which of the frame's populations it averages over.</summary>
    public int Population { get; init; }

    /// <summary>Each cluster's weight, where it averages over units that are no population of the frame.</summary>
    public ClusterValues? OwnTotals { get; init; }

    /// <summary>Whether its population holds nobody.</summary>
    public bool IsVacant { get; init; }

    /// <summary>
    /// If this is given, the sums are the clusters' deviations, whose squares by sampling unit add up to the
    /// variance.
    /// </summary>
    public SmallSample? Corrected { get; init; }

    /// <summary>Under a polynomial shape, the first repeat's sums without the polynomial.</summary>
    public ClusterValues? FreerSums { get; init; }

    /// <summary>Where the tool chose a polynomial and the data can carry one more degree, the first repeat's sums with it.</summary>
    public ClusterValues? HigherSums { get; init; }

    /// <summary>Null in format versions 1 and 2.</summary>
    public MeanEvidence? Evidence { get; init; }

    /// <summary>What its policy value does to the clusters; null if it has none.</summary>
    public Uptake? Uptake { get; init; }

    /// <summary>The same score, kept for a group's clusters alone if no other adds to it.</summary>
    public Score Among(int[]? clusters) =>
        this with
        {
            Sums = Sums.Among(clusters),
            OwnTotals = OwnTotals?.Among(clusters),
        };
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

    public Score this[SeriesKey key] => _scores[key];

    /// <summary>Null where the data have nothing to estimate it from.</summary>
    public Score? Find(SeriesKey key) => _scores.GetValueOrDefault(key);

    public ScoreTable With(IEnumerable<Score> others) => new(All.Concat(others));
}
