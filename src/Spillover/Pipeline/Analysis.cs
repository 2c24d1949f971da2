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
    ) =>
        MemoryAdvice.Guard(table, options, () =>
            RunEach(table, options, progress, new Workers(options.Threads, cancellation))
        );

    /// <summary>For one outcome and a settled policy, with no warning's remedy tried.</summary>
    internal static AnalysisResult WithoutAdvice(
        Table table,
        AnalysisOptions options,
        IProgress<double>? progress,
        CancellationToken cancellation
    ) =>
        Summariser.Summarise(
            Fit(table, options, Shard.Whole, progress, cancellation),
            new Workers(options.Threads, cancellation)
        );

    /// <summary>
    /// Everything up to the influence values, for one shard's repeats and each outcome.
    /// </summary>
    internal static FittedRun[] FitShard(
        Table table,
        AnalysisOptions options,
        Shard shard,
        IProgress<double>? progress,
        CancellationToken cancellation
    )
    {
        AnalysisOptions[] each = ForEachOutcome(table, options, shard, new Workers(options.Threads, cancellation));
        FittedRun FitOne(AnalysisOptions own, int place) =>
            Fit(table, own, shard, StageProgress.Of(progress, place, each.Length), cancellation);
        return MemoryAdvice.Guard(table, options, () => each.Select(FitOne).ToArray());
    }

    /// <summary>The same for one outcome.</summary>
    internal static FittedRun Fit(
        Table table,
        AnalysisOptions options,
        Shard shard,
        IProgress<double>? progress,
        CancellationToken cancellation
    )
    {
        OptionRules.Check(options, shard);
        return StudyAssembly.Of(table, options).Fit(shard, new Workers(options.Threads, cancellation), progress);
    }

    private static AnalysisResult RunEach(
        Table table,
        AnalysisOptions options,
        IProgress<double>? progress,
        Workers workers
    )
    {
        AnalysisOptions[] each = ForEachOutcome(table, options, Shard.Whole, workers);
        AnalysisResult Run(AnalysisOptions own, int place) =>
            new Advisor(table, own, workers).Advise(
                WithoutAdvice(table, own, StageProgress.Of(progress, place, each.Length), workers.Cancellation)
            );
        return SeveralOutcomes.Join([.. each.Select(Run)], workers);
    }

    /// <summary>They share one policy, and a memory of the treatment model.</summary>
    private static AnalysisOptions[] ForEachOutcome(Table table, AnalysisOptions options, Shard shard, Workers workers)
    {
        options = options.WithAssignedClusters();
        OptionRules.Check(options, shard);
        string[] outcomes = SeveralOutcomes.Names(table, options);
        options = options with { Memory = new PropensityMemory() };
        AnalysisOptions settled = options.IsFirstRun ? FirstRun.Choose(table, options, workers) : options;
        return Array.ConvertAll(outcomes, outcome => settled with { Outcome = outcome });
    }
}
