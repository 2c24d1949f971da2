using Spillover.Data;
using Spillover.Fitting;
using Spillover.Options;
using Spillover.Pipeline;
using Spillover.Preparation;
using Spillover.Results;
using Spillover.Scheduling;
using Spillover.Weighting;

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
        Sample sample = ClusterBuilder.Build(table, options);

        var workers = new Workers(options.Threads, cancellation);
        RepeatFit[] repeats =
            options.Estimator == Estimator.Ipw
                ? [new WeightingEstimator(sample, options, workers).Fit()]
                : new CrossFitter(sample, options, workers).Fit(shard.Select(options.RepeatCount), progress);

        var settings = RunSettings.Of(options with { Folds = sample.Data.GivenFoldCount ?? options.Folds });
        var header = new RunHeader(
            Product.Version,
            settings,
            sample.Summary,
            sample.Policies.Descriptions,
            sample.Notices
        )
        {
            Warnings = sample.Warnings,
        };
        return new FittedRun(
            header,
            sample.Data.Ids,
            [.. sample.Data.Clusters.Select(cluster => cluster.Size)],
            repeats
        );
    }
}
