using Spillover.Data;
using Spillover.Options;
using Spillover.Pipeline;
using Spillover.Results;
using Spillover.Scheduling;
using Spillover.Studies;

namespace Spillover;

/// <summary>Estimates policy effects under clustered interference.</summary>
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
        FittedRun run = Fit(table, options, Shard.Whole, progress, cancellation);
        return Summariser.Summarise(run, new Workers(options.Threads, cancellation));
    }

    /// <summary>Everything up to the influence values, for one shard's repeats.</summary>
    internal static FittedRun Fit(
        Table table,
        AnalysisOptions options,
        Shard shard,
        IProgress<double>? progress,
        CancellationToken cancellation
    )
    {
        OptionRules.Check(options, shard);
        Study study = StudyAssembly.Of(table, options);
        Fits fits = study.Fit(shard, new Workers(options.Threads, cancellation), progress);
        return study.Record(fits);
    }
}
