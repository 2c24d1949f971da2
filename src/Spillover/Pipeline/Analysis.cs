using Spillover.Averages;
using Spillover.Data;
using Spillover.Fitting;
using Spillover.Learning.Stacking;
using Spillover.Options;
using Spillover.Pipeline;
using Spillover.Preparation;
using Spillover.Results;
using Spillover.Scheduling;
using Spillover.Trials;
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
        RepeatFit[] repeats = FitRepeats(sample, options, shard.Select(options.RepeatCount), workers, progress);

        if (options.Benchmark.Count > 0 && repeats[0].Index == 0)
            repeats[0] = repeats[0] with { Benchmark = Benchmark(table, options, repeats[0], workers) };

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
            Layout = sample.Layout,
            Survey = sample.Survey?.Summary,
            Network = sample.Network,
            Survival = sample.Survival,
            Trial = sample.Trial is null ? null : new TrialDescription(sample, sample.Trial).Summarise(),
        };
        return new FittedRun(
            header,
            sample.Data.Ids,
            [.. sample.Data.Clusters.Select(cluster => cluster.Size)],
            repeats
        )
        {
            Frame = sample.Frame,
        };
    }

    private static RepeatFit[] FitRepeats(
        Sample sample,
        AnalysisOptions options,
        int[] indices,
        Workers workers,
        IProgress<double>? progress
    )
    {
        try
        {
            return sample.Trial is { } trial ? new TrialFitter(sample, trial, options, workers).Fit(indices, progress)
                : options.Estimator == Estimator.Ipw ? [new WeightingEstimator(sample, options, workers).Fit()]
                : new CrossFitter(sample, options, workers).Fit(indices, progress);
        }
        catch (NoLearnerException failure)
        {
            throw new InputException(
                $"No learner could be used ({failure.Message}). Choose others, such as --learners glm.",
                failure
            );
        }
    }

    /// <summary>
    /// The first repeat again, with the same folds, shape and kind of dependence, but without some covariates.
    /// </summary>
    private static BenchmarkFit Benchmark(Table table, AnalysisOptions options, RepeatFit first, Workers workers)
    {
        options = options with
        {
            Shape = Enum.Parse<Shape>(first.Shape, ignoreCase: true),
            Dependence = first.Nuisance?.Sigma is null ? Dependence.None : Dependence.Intercept,
        };
        Sample sample = ClusterBuilder.Build(table, options, isBenchmark: true);
        RepeatFit without = FitRepeats(sample, options, [0], workers, null)[0];
        return new BenchmarkFit(
            without.Sensitivity!,
            [
                .. without.Influence.Select(
                    (sums, series) =>
                    {
                        IPooling pooling = SamplingFrame.Pooling(
                            sample.Survey?.Frame,
                            without.Folds,
                            Layout.DomainOf(series, sample.Policies.Points.Length, sample.Average.Domains)
                        );
                        return pooling.Centre(sums, new double[pooling.Parts]);
                    }
                ),
            ]
        );
    }
}
