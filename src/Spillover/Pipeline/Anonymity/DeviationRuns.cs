namespace Spillover.Pipeline.Anonymity;

/// <summary>Turns each series of some runs into its deviations by PSU, in a secret order. The runs have the same PSUs.</summary>
internal sealed class DeviationRuns
{
    // Centring on a stratum's mean leaves this much in the PSUs that a group is not in.
    private const double Rounding = 1e-13;

    private readonly FittedRun _run;
    private readonly PointEstimator _points;
    private readonly List<SmallSample> _populations;
    private readonly Dictionary<int[], int[]> _psusOf = [];

    private DeviationRuns(FittedRun run)
    {
        _run = run;
        _points = new PointEstimator(run);
        _populations = [Summary(_points.Pooling, isCorrected: false)];
    }

    public static FittedRun[] Of(AnalysisResult[] results, RandomStream secret)
    {
        FittedRun[] runs = Array.ConvertAll(results, result => result.Run);
        FittedRun[] centred = Array.ConvertAll(runs, run => new DeviationRuns(run).Centred());
        int psus = ((SavedDeviations)centred[0].Variance).Length;
        TaggedPairs? pairs = null;
        if (runs[0].Variance.Dependents is { } dependents)
            (centred, pairs) = new PairTagging(centred, dependents, psus, Array.ConvertAll(results, Freedoms)).Tagged();
        int length = psus + 2 * (pairs?.Slots ?? 0);
        var order = new Shuffle([.. secret.Permutation(psus), .. Enumerable.Range(psus, length - psus)]);
        return Array.ConvertAll(centred, run =>
            run.WithScores((score, _) => score.WithSeries(order.Of!)) with
            {
                Variance = (SavedDeviations)run.Variance with { Length = length, Pairs = pairs },
            }
        );
    }

    /// <summary>By series, the degrees of freedom of the rows that it is in.</summary>
    private static ILookup<SeriesKey, double> Freedoms(AnalysisResult result) =>
        result
            .Layout.Rows.Zip(result.Estimates)
            .SelectMany(row =>
                row.First.Series.Select(key => (Key: key, Freedom: row.Second.DegreesOfFreedom ?? double.NaN))
            )
            .ToLookup(own => own.Key, own => own.Freedom);

    private static SmallSample Summary(IPooling pooling, bool isCorrected) =>
        new(
            pooling.SmallSampleFactor,
            double.IsFinite(pooling.MostDegreesOfFreedom) ? pooling.MostDegreesOfFreedom : null,
            isCorrected
        );

    private FittedRun Centred()
    {
        FittedRun centred = _run.WithScores(Centred);
        VarianceRule rule = _run.Variance;
        return centred with
        {
            Variance = new SavedDeviations(_points.Pooling.Length, [.. _populations], null)
            {
                Summary = new(rule.SamplingUnits, rule.SetsName, rule.EffectiveIfEqual),
            },
        };
    }

    private Score Centred(Score score, int repeat)
    {
        IPooling pooling = _points.PoolingOf(score, repeat);
        SmallSample sample = Summary(pooling, isCorrected: score.DegreesOfFreedom is not null);
        if (!_populations.Contains(sample))
            _populations.Add(sample);
        return score.WithSeries(sums => Centred(sums, pooling)) with
        {
            Population = _populations.IndexOf(sample),
            OwnTotals = null,
            DegreesOfFreedom = null,
        };
    }

    private ClusterValues Centred(ClusterValues sums, IPooling pooling)
    {
        using var scratch = new Scratch();
        double[] deviations = new double[pooling.Length];
        var summary = new SumsSummary(pooling.Centre(sums.All(scratch), deviations), sums.Size);
        if (sums.Members is { } members)
        {
            if (!_psusOf.TryGetValue(members, out int[]? psus))
            {
                _psusOf[members] = psus = [
                    .. members.Select(cluster => _run.Variance.Psus?[cluster] ?? cluster).Distinct().Order(),
                ];
            }

            double[] kept = FeatureMatrix.Gather(deviations, psus);
            if (Kernels.Dot(kept, kept) >= (1 - Rounding) * Kernels.Dot(deviations, deviations))
                return new ClusterValues(deviations.Length, psus, kept) { OfSums = summary };
        }

        return new ClusterValues(deviations.Length, null, deviations) { OfSums = summary };
    }
}
