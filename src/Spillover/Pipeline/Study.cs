using Spillover.Learning.Stacking;

namespace Spillover.Pipeline;

/// <summary>A request's questions, posed to units that were made once. Each outcome is then fitted in turn.</summary>
internal sealed class Study(Request request, Nuisances shared)
{
    private readonly Messages _inspected = request.Leading.Inspect(shared.Units);
    private readonly Func<AskedOutcome, Estimation>[] _posed = Array.ConvertAll(request.Questions, question =>
        question.Pose(shared)
    );

    public Request Request => request;
    public Nuisances Shared => shared;

    public RunHeader Header(AskedOutcome asked) => Header(asked, Estimations(asked));

    /// <summary>By question.</summary>
    public Estimation[] Estimations(AskedOutcome asked) => Array.ConvertAll(_posed, answer => answer(asked));

    /// <summary>Fits one shard's repeats, and keeps what is needed once the data are let go.</summary>
    public FittedRun Fit(AskedOutcome asked, Shard shard, Workers workers, IProgress<double>? progress)
    {
        Estimation[] estimations = Estimations(asked);
        RunHeader header = Header(asked, estimations);
        var (units, design, _, _) = estimations[^1];
        RepeatFit[][] fits = Array.ConvertAll(estimations, own =>
            Fit(own.Estimator, shard.Select(request.Repeats), workers, progress)
        );
        RepeatFit[] repeats = [.. fits[0].Select((_, place) => Join(Array.ConvertAll(fits, fit => fit[place])))];
        if (repeats[0] is { Index: 0 } first)
        {
            var probe = new RowProbe(units, design, header.Layout, first);
            repeats[0] = first with
            {
                Ranges =
                    design.Variance is DependentPairs && units.Neighbours.Dependence is { } range
                        ? RangeProbe.Of(probe, range, workers)
                        : null,
                Messages = Messages.Join(first.Messages, Messages.Warning(ClusterProbe.Of(probe))),
            };
        }
        return new FittedRun(header, [.. units.Data.Clusters.Select(cluster => cluster.Size)], repeats)
        {
            Ids = units.Data.Ids,
            Variance = design.Variance,
        };
    }

    private static RepeatFit[] Fit(IEstimator estimator, int[] repeats, Workers workers, IProgress<double>? progress)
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
                Details = [.. fits.SelectMany(fit => fit.Details)],
                Messages = Messages.Join(Array.ConvertAll(fits, fit => fit.Messages)),
            };

    private RunHeader Header(AskedOutcome asked, Estimation[] estimations)
    {
        var (units, design, outcome, _) = estimations[^1];
        RunSettings settings = request.Saved(
            asked.Options with
            {
                Folds = units.GivenFolds?.Max() + 1 ?? asked.Options.Folds,
            }
        );
        CodedCovariate[] covariates = units.Covariates.Coded(request.Leading.Categories);
        DataSummary data = UnitSummary.Of(units, outcome, estimations[^1].Taken, covariates, design.Variance);
        var layout = new Layout(units.Sampling.GroupNames, Array.ConvertAll(estimations, own => own.Estimator.Layout));
        var said = Messages.Join([
            units.Messages,
            outcome.Coded.Messages,
            .. covariates.Select(covariate => covariate.Messages),
            units.Sampling.Messages,
            Messages.Warning(request.Leading.Inspect(units, outcome)),
            _inspected,
            design.Messages,
            .. estimations.Select(own => own.Estimator.Messages),
        ]);
        var description = new StudyDescription(
            design.Describe(settings, outcome),
            units.Neighbours.Describe(settings, units.Treated),
            units.Sampling.Describe(settings, outcome.ByUnit),
            outcome.Describe(settings, data)
        );
        return new RunHeader(Product.Version, settings, data, layout.Grids, said.Notices)
        {
            Warnings = said.Warnings,
            Layout = layout,
            Study = description with { Estimators = layout.Describe(settings) },
        };
    }
}
