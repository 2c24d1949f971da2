namespace Spillover.Estimators.Regression;

/// <summary>
/// Least squares on own treatment, the exposure and the covariates. In an experiment it is
/// judged by redraws of the lottery too.
/// </summary>
internal sealed class RegressionEstimator(
    Units units,
    IOutcome outcome,
    SlopeTerms terms,
    ModelInputs covariates,
    VarianceRule rule
) : IEstimator
{
    // More would not fit one figure.
    private const int MostProfiles = 6;

    public Experiment? Experiment { get; init; }

    public ILayout Layout => new SlopeLayout(units.Sampling.GroupNames, terms.Rows);

    public RepeatFit[] Fit(int[] repeats, Workers workers, IProgress<double>? progress)
    {
        ExperimentAnalysis? redraws = Experiment is null ? null : new(Experiment, units, terms, workers);
        var plan = new RegressionPlan(
            units,
            outcome.Coded.Values,
            terms,
            covariates,
            Experiment,
            redraws?.Expected() ?? []
        );
        string?[] names = [null, .. units.Sampling.GroupNames];
        GroupRegressions[] groups = workers.Map(names.Length, place => new GroupRegressions(
            plan,
            place - 1,
            names[place]
        ));
        if (groups[0].Fits is [])
        {
            throw new InputException(
                "No unit has its outcome, its exposures and a weight above zero. Check those columns."
            );
        }

        RedrawResults? redrawn = redraws?.Run(plan, groups, progress);
        var scorer = new SlopeScorer(units, outcome, rule, workers.Cancellation);
        var reported = (
            from own in groups
            from fit in own.Fits
            from term in fit.Terms.Index()
            where term.Item.Row is not null
            select (own.Name, Fit: fit, term.Index, Row: term.Item.Row!.Value)
        ).ToArray();
        var scored = workers.Map(reported.Length, place =>
        {
            var (name, fit, term, row) = reported[place];
            FittedSlope? slope = fit.Slope(term);
            bool isDrawn = slope is not null && name is null && row.Estimand == Estimand.SlopeNeighbours;
            return (
                Score: slope is null ? null : scorer.Of(row.Key(name), fit, slope, redrawn?.Variances[fit][term]),
                Profile: isDrawn
                    ? SlopeProfiles.Of(row, fit, slope!, terms.Columns[fit.Terms[term].Column], plan.Outcome)
                    : null
            );
        });

        var found = scored.Select(own => own.Score).OfType<Score>().ToDictionary(score => score.Key);
        var scores = new ScoreTable(
            Layout
                .Rows()
                .Select(row =>
                    found.GetValueOrDefault(row.Series[0])
                    ?? scorer.Empty(row.Series[0], SlopeChecks.CollinearTerm.Code)
                )
        );
        var first = new RepeatFit(0, new int[units.Data.Clusters.Length], scores, null)
        {
            Details =
            [
                new SlopeDiagnostics(
                    [.. scored.Select(own => own.Profile).OfType<SlopeProfile>().Take(MostProfiles)],
                    redrawn?.Tests ?? [],
                    redrawn?.Balance ?? []
                ),
            ],
            Messages = Messages.Join(Found(groups[0]), redrawn?.Messages ?? Messages.None),
        };
        return Array.ConvertAll(repeats, index => first with { Index = index });
    }

    private Messages Found(GroupRegressions all)
    {
        double[][] given = terms.Columns[terms.Drawn..];
        int lacking = given is []
            ? 0
            : Enumerable
                .Range(0, units.Data.UnitCount)
                .Count(unit =>
                    units.Data.IsMeasured(unit) && Array.Exists(given, column => double.IsNaN(column[unit]))
                );
        return Messages.Join(
            Messages.Noticing(
                all.Collinear is []
                    ? null
                    : new Notice(
                        "collinear-covariate",
                        $"In the regression, {all.Collinear.Select(Phrases.Quoted).Listed()} adds nothing to the other covariates, and is left out."
                    ),
                lacking == 0
                    ? null
                    : new Notice(
                        "exposure-missing",
                        $"An exposure is missing for {lacking.Counted("unit")}, which the regression leaves out. They remain neighbours."
                    ),
                terms.Kind == ExposureKind.None && units.Options is { AssignedBy.Count: > 0, ExposureColumns.Count: 0 }
                    ? new Notice(
                        "joint-effect",
                        $"Each {string.Join('/', units.Options.AssignedBy)} was assigned as a whole, so slope_own is the effect of treating all of it: a unit's own treatment and the others' together. "
                            + "For spillover between them, name the neighbours with --links or --coordinates."
                    )
                    : null
            ),
            Messages.Warning(all.IsAbsorbed is { } isAbsorbed ? SlopeChecks.OwnInDisguise(isAbsorbed) : null)
        );
    }
}
