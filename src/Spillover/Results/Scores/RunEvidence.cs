namespace Spillover.Results.Scores;

/// <summary>What one series rests on, as medians over the repeats, and judged.</summary>
internal sealed record SeriesEvidence(MeanEvidence Evidence, WeightSummary Weights, Uptake? Uptake);

/// <summary>The evidence of each of a run's series.</summary>
internal sealed class RunEvidence
{
    private readonly StudyDescription _study;
    private readonly double? _effectiveIfEqual;
    private readonly OrderedDictionary<SeriesKey, SeriesEvidence> _series = [];

    public RunEvidence(FittedRun run)
    {
        _study = run.Header.Study;
        _effectiveIfEqual = run.Variance.EffectiveIfEqual;
        IsSaved = run.HasEvidence;
        foreach (Score score in run.Repeats[0].Scores.All)
            _series[score.Key] = Pool(Array.ConvertAll(run.Repeats, repeat => repeat.Scores[score.Key]));
    }

    /// <summary>False in format versions 1 and 2, where only the clusters' weights are known.</summary>
    public bool IsSaved { get; }

    public IEnumerable<MeanEvidence> All => _series.Values.Select(series => series.Evidence);

    public SeriesEvidence this[SeriesKey key] => _series[key];

    public SeriesEvidence? Find(SeriesKey key) => _series.GetValueOrDefault(key);

    public IReadOnlyList<string> DoubtsOf(SeriesKey key) => Find(key)?.Evidence.Doubts ?? [];

    /// <summary>Whether the design gives the series nothing to be estimated from.</summary>
    public bool IsUndefined(SeriesKey key) =>
        Find(key) is not { } series || _study.Design.IsUndefined(series.Evidence, key);

    private SeriesEvidence Pool(Score[] repeats)
    {
        Score first = repeats[0];
        var weights = WeightSummary.Median(Array.ConvertAll(repeats, score => score.Weights));
        MeanEvidence evidence = IsSaved
            ? MeanEvidence.Median(Array.ConvertAll(repeats, score => score.Evidence!))
            : MeanEvidence.Of(weights);
        evidence = evidence with { EffectiveIfEqual = _effectiveIfEqual };
        if (!first.IsVacant && !_study.Design.IsUndefined(evidence, first.Key))
        {
            evidence = evidence with
            {
                Doubts = [.. Judge(evidence, weights, first).Union(first.Evidence?.Doubts ?? [])],
            };
        }
        Uptake? uptake = first.Uptake is null
            ? null
            : first.Uptake with
            {
                ShareTreated = Medians.Of(repeats, score => score.Uptake!.ShareTreated),
            };
        return new SeriesEvidence(evidence, weights, uptake);
    }

    /// <summary>
    /// These rules are for weighted means. A slope comes judged by its estimator.
    /// </summary>
    private string[] Judge(MeanEvidence evidence, WeightSummary weights, Score score) =>
        score.Key.Estimand.IsSlope ? []
        : IsSaved ? EvidenceRules.Doubts(evidence, _study, score)
        : weights.Supported ? []
        : [_study.Design.Bounds(evidence, score).Code];
}
