namespace Spillover.Estimators.Efficient;

/// <summary>
/// Adds the spillover from each ring of neighbours. Each ring has a fit of its own, in which the neighbours are
/// that ring and the other rings' treatments stay as they are.
/// </summary>
internal sealed class RingEstimator : IEstimator
{
    private readonly PolicyTask _whole;
    private readonly PolicyTask[] _rings;
    private readonly TreatmentSource _source;

    public RingEstimator(PolicyTask whole, TreatmentSource source, Func<Sample, PolicyTask> taskOf)
    {
        _whole = whole;
        _source = source;
        _rings = [.. whole.Sample.Rings.Select(ring => taskOf(SampleOf(whole, ring.Neighbours)))];
        if (Array.Exists(_rings, ring => !ring.Layout.Groups.SequenceEqual(whole.Layout.Groups)))
        {
            throw new InputException(
                "In some group, no unit has a neighbour in one of the rings. Merge groups, or widen the rings."
            );
        }
    }

    public ILayout Layout => _whole.Layout with { Rings = [.. _whole.Sample.Rings.Select(ring => ring.Outer)] };

    public Messages Messages => _whole.Policies.Messages;

    public Fits Fit(int[] repeats, Workers workers, IProgress<double>? progress)
    {
        Fits fits = new EfficientEstimator(_whole, _source).Fit(repeats, workers, Stage(progress, 0));
        foreach (var (place, ring) in _rings.Index())
        {
            PolicyTask alike = ring with { Options = ring.Options with { Shape = fits.Repeats[0].Shape.Kind } };
            RepeatFit[] added = new EfficientEstimator(alike, _source)
                .Fit(repeats, workers, Stage(progress, 1 + place))
                .Repeats;
            fits = fits with { Repeats = [.. fits.Repeats.Zip(added, (first, own) => Join(first, own, place))] };
        }

        return fits;
    }

    private static Sample SampleOf(PolicyTask whole, INeighbourhood ring)
    {
        Sample sample = whole.Sample;
        double[] treatment = Array.ConvertAll(sample.Data.Treatment, own => (double)own);
        Feature[] shares =
        [
            .. from other in sample.Rings
            where other.Neighbours != ring
            select new Feature(
                $"share treated in the ring to {other.Outer.Exact()}",
                [
                    .. other
                        .Neighbours.Totals(treatment)
                        .Select((count, unit) => OutcomeTable.Share((int)count, other.Neighbours.Count(unit))),
                ]
            ),
        ];
        ModelInputs Seeing(ModelInputs inputs) => inputs with { Features = [.. inputs.Features, .. shares] };
        Covariates Extended(Covariates covariates) =>
            covariates with
            {
                OfOutcome = Seeing(covariates.OfOutcome),
                OfBeingSeen = Seeing(covariates.OfBeingSeen),
            };
        return sample with
        {
            Neighbourhood = ring,
            Covariates = Extended(sample.Covariates),
            BenchmarkCovariates = sample.BenchmarkCovariates is { } reduced ? Extended(reduced) : null,
            Averaged = NeighboursPolicy.Reached(whole.Options.Policies, sample.Data, ring),
            OmittedVariables = [],
            Rings = [],
        };
    }

    /// <summary>A policy that needs enough neighbours has other units in each ring.</summary>
    private Score InRing(Score score, int ring) =>
        score with
        {
            Key = score.Key with { Facet = score.Key.Facet with { Ring = _whole.Sample.Rings[ring].Outer } },
            OwnTotals = _whole.Sample.Averaged is null ? null : _rings[ring].Variance.Frame!.Totals[score.Population],
        };

    private RepeatFit Join(RepeatFit first, RepeatFit ring, int place) =>
        first with
        {
            Scores = first.Scores.With(ring.Scores.All.Select(score => InRing(score, place))),
            Sensitivity = first.Sensitivity is { } sums ? Join(sums, ring.Sensitivity!) : null,
            Benchmark = first.Benchmark is { } without
                ? new BenchmarkFit(
                    Join(without.Sensitivity, ring.Benchmark!.Sensitivity),
                    [.. without.Means, .. ring.Benchmark.Means]
                )
                : null,
        };

    private static SensitivitySums Join(SensitivitySums first, SensitivitySums ring) =>
        first with
        {
            Slices = [.. first.Slices, .. ring.Slices],
        };

    private StageProgress? Stage(IProgress<double>? progress, int stage) =>
        StageProgress.Of(progress, stage, 1 + _rings.Length);
}
