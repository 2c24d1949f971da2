namespace Spillover;

/// <summary>Estimates the effects of a treatment that spills over.</summary>
public static class Analysis
{
    /// <summary>Runs the whole analysis. <paramref name="progress"/> gets the fraction done, from any thread.</summary>
    /// <exception cref="InputException">The table or the options cannot be used.</exception>
    public static AnalysisResult Run(
        Table table,
        AnalysisOptions options,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default
    )
    {
        var workers = new Workers(options.Threads, cancellation);
        return MemoryAdvice.Guard(table, options, () =>
            SeveralOutcomes.Join(EachOutcome(table, options, Shard.Whole, progress, workers), workers)
        );
    }

    /// <summary>Everything up to the influence values, for one shard's repeats and each outcome.</summary>
    internal static FittedRun[] FitShard(
        Table table,
        AnalysisOptions options,
        Shard shard,
        IProgress<double>? progress,
        CancellationToken cancellation
    ) =>
        MemoryAdvice.Guard(table, options, () =>
            Array.ConvertAll(
                EachOutcome(table, options, shard, progress, new Workers(options.Threads, cancellation)),
                result => result.Run
            )
        );

    /// <summary>For one outcome, with no warning's remedy tried.</summary>
    internal static FittedRun Fit(Table table, AnalysisOptions options, Workers workers)
    {
        var (study, outcome) = Studies.Of(table, Request.Of(options).Checked(), workers).Single();
        return study.Fit(outcome, Shard.Whole, workers, null);
    }

    private static AnalysisResult[] EachOutcome(
        Table table,
        AnalysisOptions options,
        Shard shard,
        IProgress<double>? progress,
        Workers workers
    )
    {
        List<AnalysisResult> results = [];
        foreach (var (study, outcome) in Studies.Of(table, Request.Of(options).Checked(), workers))
        {
            study.Request.RequireRepeats(shard);
            var stage = StageProgress.Of(progress, results.Count, study.Request.Given.Outcomes.Count);
            AnalysisResult result = Summariser.Summarise(study.Fit(outcome, shard, workers, stage), workers);
            results.Add(Advisor.Advised(result, new Advisor(table, study, outcome, shard, workers).Try(result)));
        }
        return [.. results];
    }
}
