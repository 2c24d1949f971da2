using Spillover.Learning.Stacking;

namespace Spillover.Pipeline;

/// <summary>A design and its estimators, on validated data: all that is needed to fit.</summary>
internal sealed record Study(
    AnalysisOptions Options,
    Sample Sample,
    IDesign Design,
    IReadOnlyList<IEstimator> Estimators,
    RunHeader Header
)
{
    /// <summary>Fits one shard's repeats, and keeps what is needed once the data are let go.</summary>
    public FittedRun Fit(Shard shard, Workers workers, IProgress<double>? progress)
    {
        Fits[] fits =
        [
            .. Estimators.Select(estimator => Fit(estimator, shard.Select(Options.RepeatCount), workers, progress)),
        ];

        RepeatFit[] repeats =
        [
            .. fits[0].Repeats.Select((_, place) => Join(Array.ConvertAll(fits, fit => fit.Repeats[place]))),
        ];
        if (repeats[0].Index == 0 && Sample.Dependence is { } range)
            repeats[0] = repeats[0] with { Ranges = RangeProbe.Of(this, repeats[0], range, workers) };
        // Every shard must have the same header, and only one of them has the first repeat.
        Notice? leftOut = shard.Count == 1 && !Options.DeclaresLottery ? ClusterProbe.Of(this, repeats[0]) : null;
        Messages said = Messages.Join([
            new(Header.Notices, Header.Warnings),
            .. fits.Select(fit => fit.Messages),
            Messages.Warning(leftOut),
        ]);
        return new FittedRun(
            Header with
            {
                Notices = said.Notices,
                Warnings = said.Warnings,
            },
            Sample.Data.Ids,
            [.. Sample.Data.Clusters.Select(cluster => cluster.Size)],
            repeats
        )
        {
            Variance = Design.Variance,
        };
    }

    private static Fits Fit(IEstimator estimator, int[] repeats, Workers workers, IProgress<double>? progress)
    {
        try
        {
            return estimator.Fit(repeats, workers, progress);
        }
        catch (NoLearnerException failure)
        {
            throw new InputException(
                $"No learner could be used ({failure.Message}). Choose others, such as --learners glm.",
                failure
            );
        }
    }

    /// <summary>All the series of one repeat. Only the last estimator has folds and models to report.</summary>
    private static RepeatFit Join(RepeatFit[] fits) =>
        fits.Length == 1
            ? fits[0]
            : fits[^1] with
            {
                Scores = new ScoreTable(fits.SelectMany(fit => fit.Scores.All)),
                Slopes = fits.Select(fit => fit.Slopes).FirstOrDefault(slopes => slopes is not null),
            };
}
