namespace Spillover.Pipeline.Anonymity;

/// <summary>Gives series of deviations what <see cref="TaggedPairs"/> needs in place of the dependent pairs.</summary>
internal sealed class PairTagging(
    FittedRun[] runs,
    PairSums dependents,
    int psus,
    ILookup<SeriesKey, double>[] freedoms
)
{
    private readonly int[] _slotsOfRun = Array.ConvertAll(runs, run => SeriesOf(run, 0).Length);
    private readonly Dictionary<ClusterValues, ClusterValues> _tagged = [];

    private int Slots => _slotsOfRun.Sum();

    public (FittedRun[] Runs, TaggedPairs Pairs) Tagged()
    {
        // Covariances between outcomes and between groups come from the first repeat alone, so later ones need only their own.
        Slotted[] first = [.. runs.SelectMany((_, run) => InSlots(run, 0))];
        Tag(first);
        for (int run = 0; run < runs.Length; run++)
        {
            foreach (int repeat in Enumerable.Range(1, runs[run].Repeats.Length - 1))
            {
                foreach (var group in InSlots(run, repeat).GroupBy(series => series.Key.Facet.Group))
                    Tag([.. group]);
            }
        }

        return (
            Array.ConvertAll(runs, run => run.WithScores((score, _) => score.WithSeries(series => _tagged[series]))),
            new TaggedPairs(psus, Array.ConvertAll(first, Freedom))
        );
    }

    /// <summary>Those that every repeat has come first, so that each keeps its slot.</summary>
    private static (SeriesKey Key, ClusterValues Values)[] SeriesOf(FittedRun run, int repeat) =>
        [
            .. run.Repeats[repeat].Scores.All.Select(score => (score.Key, score.Sums)),
            .. run.Repeats[repeat]
                .Scores.Means.SelectMany(mean =>
                    new[] { mean.FreerSums, mean.HigherSums }
                        .OfType<ClusterValues>()
                        .Select(values => (mean.Key, values))
                ),
        ];

    private IEnumerable<Slotted> InSlots(int run, int repeat) =>
        SeriesOf(runs[run], repeat)
            .Select(
                (series, place) => new Slotted(run, series.Key, series.Values, _slotsOfRun.Take(run).Sum() + place)
            );

    private double Freedom(Slotted series) =>
        freedoms[series.Run]
            [series.Key]
            .Append(dependents.DegreesOfFreedom(series.Values.ToArray()))
            .Where(double.IsFinite)
            .DefaultIfEmpty(psus)
            .Min();

    private void Tag(Slotted[] block)
    {
        int slots = Slots;
        int[] places =
        [
            .. block.Select(series => psus + series.Slot),
            .. block.Select(series => psus + slots + series.Slot),
        ];
        Dictionary<int[], int[]> longerLists = [];
        double[] sizes = Array.ConvertAll(block, series =>
            Math.Sqrt(Kernels.Dot(series.Values.Kept, series.Values.Kept))
        );
        double[] others = new double[psus];
        foreach (var ((_, _, values, slot), size) in block.Zip(sizes))
        {
            double[] all = new double[psus + 2 * slots];
            values.AddTo(all, 1);
            dependents.Multiply(all.AsSpan(0, psus), others);
            values.AddTo(others, -1);
            all[psus + slot] = TaggedPairs.Scale * size;
            // A series that is empty or zero adds nothing to any other's sums.
            for (int other = 0; other < block.Length; other++)
            {
                all[psus + slots + block[other].Slot] =
                    sizes[other] > 0 && double.IsFinite(sizes[other])
                        ? TaggedPairs.Scale * block[other].Values.Dot(others) / sizes[other]
                        : 0;
            }

            int[]? members = null;
            if (values.Members is { } own && !longerLists.TryGetValue(own, out members))
                longerLists[own] = members = [.. own, .. places];
            _tagged[values] = new ClusterValues(
                all.Length,
                members,
                members is null ? all : FeatureMatrix.Gather(all, members)
            )
            {
                OfSums = values.OfSums,
            };
        }
    }

    private sealed record Slotted(int Run, SeriesKey Key, ClusterValues Values, int Slot);
}
