using Spillover.Data;
using Spillover.Inference;
using Spillover.Influence;
using Spillover.Policies;
using Spillover.Results;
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
    ) => Summariser.Summarise(Fit(table, options, Shard.Whole, progress, cancellation), options.Threads, cancellation);

    /// <summary>Everything up to the influence values, for one shard's repeats.</summary>
    internal static FittedRun Fit(
        Table table,
        AnalysisOptions options,
        Shard shard,
        IProgress<double>? progress,
        CancellationToken cancellation
    )
    {
        OptionRules.Check(options);
        if (shard.Count > options.RepeatCount)
        {
            throw new InputException(
                $"--shard {shard} has more shards than the "
                    + $"{options.RepeatCount.Counted("repeat")}. Use fewer shards, or more --repeats."
            );
        }

        List<Notice> notices = [];
        List<Notice> warnings = [];
        var (data, summary) = ClusterBuilder.Build(table, options, notices, warnings);
        var policies = new PolicySet(options.Policies, data, notices);
        RepeatFit[] repeats =
            options.Estimator == Estimator.Ipw
                ? [new WeightingEstimator(data, policies.Points, options, cancellation).Fit(notices)]
                : new CrossFitter(data, policies, options, notices, cancellation).Fit(
                    shard.Select(options.RepeatCount),
                    progress
                );

        var header = new RunHeader(
            Product.Version,
            RunSettings.Of(options, data),
            summary,
            policies.Descriptions,
            notices
        )
        {
            Warnings = warnings,
        };
        return new FittedRun(header, data.Ids, [.. data.Clusters.Select(cluster => cluster.Size)], repeats);
    }
}
