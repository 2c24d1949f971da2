namespace Spillover.Pipeline.Anonymity;

/// <summary>
/// Makes runs fit to be shared: they keep all that a contrast or a covariance needs, and nothing by which a value can be matched
/// to a unit.
/// </summary>
internal static class Anonymous
{
    /// <summary>A run for each outcome.</summary>
    public static FittedRun[] Of(IReadOnlyList<AnalysisResult> results)
    {
        FittedRun[] runs = [.. results.Select(result => result.Run)];
        ulong secret = Secret(runs);
        PointEstimator[] points = Array.ConvertAll(runs, run => new PointEstimator(run));
        var anonymous = new FittedRun[runs.Length];
        foreach (
            var sample in Enumerable
                .Range(0, runs.Length)
                .GroupBy(run => Array.FindIndex(points, points[run].HasSamePsus))
        )
        {
            FittedRun[] alike = [.. sample.Select(run => runs[run])];
            FittedRun[] shuffled = alike[0].Variance.Shuffled(new RandomStream(secret)) is null
                ? DeviationRuns.Of([.. sample.Select(run => results[run])], new RandomStream(secret))
                : Array.ConvertAll(alike, run => Shuffled(run, new RandomStream(secret)));
            foreach (var (place, run) in sample.Zip(shuffled))
                anonymous[place] = WithoutClusters(run) with { Sample = sample.Key };
        }

        return anonymous;
    }

    /// <summary>
    /// A shard keeps its clusters' order, so that merging gives exactly the unsharded numbers. It names them only if the policy
    /// least asks for each one's coverage.
    /// </summary>
    public static FittedRun[] OfShard(FittedRun[] runs)
    {
        var numbers = runs.SelectMany(run => run.Ids!)
            .Distinct()
            .Index()
            .ToDictionary(id => id.Item, id => $"{id.Index}");
        return runs[0].HasCoverages
            ? runs
            : Array.ConvertAll(runs, run => run with { Ids = Array.ConvertAll(run.Ids!, id => numbers[id]) });
    }

    /// <summary>From the values in their first order, which only the data give. So the same run is always saved alike.</summary>
    private static ulong Secret(FittedRun[] runs)
    {
        const ulong Odd = 0x9E37_79B9_7F4A_7C15;
        ulong secret = 0;
        foreach (Score score in runs.SelectMany(run => run.Repeats[0].Scores.All))
        {
            foreach (double value in score.Sums.Kept)
                secret = ulong.RotateLeft((secret ^ BitConverter.DoubleToUInt64Bits(value)) * Odd, 29);
        }

        return secret;
    }

    private static FittedRun Shuffled(FittedRun run, RandomStream secret)
    {
        var (rule, order) = run.Variance.Shuffled(secret)!.Value;
        return run.WithScores(
            (score, _) => score.WithSeries(order.Of!) with { OwnTotals = order.Of(score.OwnTotals) }
        ) with
        {
            Variance = rule,
        };
    }

    private static FittedRun WithoutClusters(FittedRun run)
    {
        FittedRun bare = run.WithScores(
            (score, _) =>
                score is MeanScore { Uptake: { } uptake } mean
                    ? mean with
                    {
                        Uptake = uptake with { RequiredCoverage = [] },
                    }
                    : score
        );
        return bare with
        {
            Ids = null,
            Sizes = [.. run.Sizes.Order()],
            Repeats = Array.ConvertAll(bare.Repeats, repeat => repeat with { Folds = [] }),
        };
    }
}
