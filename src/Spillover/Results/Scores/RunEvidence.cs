namespace Spillover.Results.Scores;

/// <summary>What one mean rests on, as medians over the repeats, and judged.</summary>
internal sealed record SeriesEvidence(MeanEvidence Evidence, WeightSummary Weights, Uptake? Uptake);

/// <summary>The evidence of each of a run's series.</summary>
internal sealed class RunEvidence
{
    private readonly StudyDescription _study;
    private readonly ScoreTable _first;
    private readonly double? _effectiveIfEqual;
    private readonly OrderedDictionary<SeriesKey, SeriesEvidence> _means = [];

    public RunEvidence(FittedRun run)
    {
        _study = run.Header.Study;
        _first = run.Repeats[0].Scores;
        _effectiveIfEqual = run.Variance.EffectiveIfEqual;
        foreach (MeanScore score in _first.Means)
            _means[score.Key] = Pool(Array.ConvertAll(run.Repeats, repeat => repeat.Scores.Mean(score.Key)!));
    }

    public IEnumerable<MeanEvidence> Means => _means.Values.Select(series => series.Evidence);

    public SeriesEvidence this[SeriesKey mean] => _means[mean];

    /// <summary>Null unless the series is there, and is a mean.</summary>
    public SeriesEvidence? Find(SeriesKey key) => _means.GetValueOrDefault(key);

    /// <summary>Of any series; null if it is not there.</summary>
    public Evidence? Of(SeriesKey key) => Find(key)?.Evidence ?? _first.Find(key)?.RestsOn;

    public IReadOnlyList<string> DoubtsOf(SeriesKey key) => Of(key)?.Doubts ?? [];

    /// <summary>Whether the design gives the series nothing to be estimated from.</summary>
    public bool IsUndefined(SeriesKey key) =>
        Find(key) is { } mean ? _study.Design.IsUndefined(mean.Evidence, key) : Of(key) is null;

    public bool HasUnreached(SeriesKey key) => Find(key) is { } mean && EvidenceRules.HasUnreached(mean.Evidence);

    public RowSupport SupportOf(RowDefinition row) =>
        row.AllSeries.Select(Find).OfType<SeriesEvidence>().MinBy(mean => mean.Weights.EffectiveClusters)?.Weights
            is { } weakest
            ? new RowSupport
            {
                ShareTreated = Find(row.Series[0])?.Uptake?.ShareTreated ?? double.NaN,
                EffectiveClusters = weakest.EffectiveClusters,
                MeanWeight = weakest.MeanWeight,
                LargestShare = weakest.LargestShare,
            }
            : new RowSupport { EffectiveClusters = row.AllSeries.Min(key => Of(key)?.EffectivePlanned ?? 0) };

    private SeriesEvidence Pool(MeanScore[] repeats)
    {
        MeanScore first = repeats[0];
        MeanEvidence evidence = MeanEvidence.Median(Array.ConvertAll(repeats, score => score.Evidence)) with
        {
            EffectiveIfEqual = _effectiveIfEqual,
        };
        if (!first.IsVacant && !_study.Design.IsUndefined(evidence, first.Key))
        {
            evidence = evidence with
            {
                Doubts = [.. EvidenceRules.Doubts(evidence, _study, first).Union(first.Evidence.Doubts)],
            };
        }

        Uptake? uptake = first.Uptake is null
            ? null
            : first.Uptake with
            {
                ShareTreated = Medians.Of(repeats, score => score.Uptake!.ShareTreated),
            };
        return new SeriesEvidence(
            evidence,
            WeightSummary.Median(Array.ConvertAll(repeats, score => score.Weights)),
            uptake
        );
    }
}
