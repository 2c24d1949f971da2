namespace Spillover.Estimators.Efficient;

/// <summary>One ring of neighbours, in whose fit the other rings' treatments stay as they are.</summary>
/// <param name="Outer">Its outer radius.</param>
/// <param name="Weights">The task in which it is the neighbourhood.</param>
/// <param name="Others">The share treated in each other ring.</param>
internal sealed record Ring(double Outer, PolicyTask Weights, Feature[] Others)
{
    public static Ring[] AllOf(PolicyTask all, IReadOnlyList<PolicyGrid> policies)
    {
        var rings = all.Units.Neighbours.Rings;
        Feature[] shares = [.. rings.Select(ring => Share(all.Data, ring.Outer, ring.Neighbours))];
        return
        [
            .. rings.Select(
                (ring, place) =>
                    new Ring(
                        ring.Outer,
                        Within(all, policies, ring.Neighbours),
                        [.. shares.Where((_, other) => other != place)]
                    )
            ),
        ];
    }

    private static Feature Share(ClusteredData data, double outer, INeighbourhood ring) =>
        new(
            $"share treated in the ring to {outer.Exact()}",
            [
                .. ring.Totals(Array.ConvertAll(data.Treatment, own => (double)own))
                    .Select((count, unit) => OutcomeTable.Share((int)count, ring.Count(unit))),
            ]
        );

    private static PolicyTask Within(PolicyTask all, IReadOnlyList<PolicyGrid> policies, INeighbourhood ring)
    {
        Units units = all.Units with { Neighbours = all.Units.Neighbours with { Neighbourhood = ring, Rings = [] } };
        units = units.Among(NeighboursPolicy.Reached(policies, units.Data, ring));
        return units.Sampling.GroupNames.SequenceEqual(all.Layout.Groups)
            ? PolicyTask.OfWeights(units, all.Variance with { Frame = units.Sampling.Frame }, all.Policies)
            : throw new InputException(
                "In some group, no unit has a neighbour in one of the rings. Merge groups, or widen the rings."
            );
    }
}

/// <summary>Adds the spillover from each ring of neighbours, which has a fit of its own.</summary>
internal sealed class RingEstimator(EfficientEstimator all, (double Outer, EfficientEstimator Estimator)[] rings)
    : IEstimator
{
    public ILayout Layout => all.Task.Layout with { Rings = Array.ConvertAll(rings, ring => ring.Outer) };
    public Messages Messages => all.Messages;

    public RepeatFit[] Fit(int[] repeats, Workers workers, IProgress<double>? progress)
    {
        RepeatFit[] fits = all.Fit(repeats, workers, StageProgress.Of(progress, 0, 1 + rings.Length));
        foreach (var (place, (outer, ring)) in rings.Index())
        {
            EfficientEstimator alike = ring with { Question = ring.Question with { Shape = fits[0].Shape.Kind } };
            RepeatFit[] added = alike.Fit(repeats, workers, StageProgress.Of(progress, 1 + place, 1 + rings.Length));
            fits = [.. fits.Zip(added, (first, own) => Join(first, own, score => InRing(score, outer, ring.Task)))];
        }
        return fits;
    }

    /// <summary>A policy that needs enough neighbours has other units in each ring.</summary>
    private static Score InRing(Score score, double outer, PolicyTask ring) =>
        score with
        {
            Key = score.Key with { Facet = score.Key.Facet with { Ring = outer } },
            OwnTotals = ring.Units.Averaged is null ? null : ring.Variance.Frame!.Totals[score.Population],
        };

    private static RepeatFit Join(RepeatFit first, RepeatFit ring, Func<Score, Score> inRing) =>
        first with
        {
            Scores = first.Scores.With(ring.Scores.All.Select(inRing)),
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
}
