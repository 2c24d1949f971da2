namespace Spillover.Estimators.Regression;

/// <summary>Least squares on own treatment, the exposure and the covariates. In an experiment it is judged by redraws of the lottery too.</summary>
internal sealed class RegressionEstimator(
    Units units,
    IOutcome outcome,
    SlopeTerms terms,
    ISlopeModels models,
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
        int[] psuOf = Experiment?.AssignmentUnits
            ?? (rule.Psus is { } psus ? FeatureMatrix.Gather(psus, units.Data.ClusterOf) : units.Data.ClusterOf);
        var plan = new RegressionPlan(units, outcome.Coded.Values, terms, models.For(outcome, redraws, workers), psuOf);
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
        var scorer = new SlopeScorer(plan, outcome, rule, workers.Cancellation);
        var reported = (
            from own in groups
            from fit in own.Fits
            from term in fit.Terms.Index()
            where term.Item.Row is not null
            select (Group: own, Fit: fit, term.Index, Row: term.Item.Row!.Value)
        ).ToArray();
        var scored = workers.Map(reported.Length, place =>
        {
            var (group, fit, term, row) = reported[place];
            FittedSlope? slope = fit.Slope(term);
            bool isDrawn = slope is not null && group.Name is null && row.Estimand == Estimand.SlopeNeighbours;
            return (
                Score: slope is null ? null : scorer.Of(group, fit, term, slope, redrawn?.Variances[fit][term]),
                Profile: isDrawn
                    ? SlopeProfiles.Of(row, fit, slope!, terms.Columns[fit.Terms[term].Column], plan.Outcome)
                    : null
            );
        });

        var found = scored.Select(own => own.Score).OfType<Score>().ToDictionary(score => score.Key);
        Check WhyEmpty(string? name) =>
            Array.Find(groups, group => group.Name == name)!.Fits is []
                ? SlopeChecks.NoOutcomes
                : SlopeChecks.CollinearTerm;
        var scores = new ScoreTable(
            Layout
                .Rows()
                .Select(row =>
                    found.GetValueOrDefault(row.Series[0])
                    ?? scorer.Empty(row.Series[0], WhyEmpty(row.Facet.Group).Code)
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
            Messages = Messages.Join(
                plan.Model.Messages,
                SlopeMessages.Of(plan, groups[0]),
                Messages.Noticing(SlopeMessages.BesidePlain(groups[0], scores, scorer.Errors)),
                redrawn?.Messages ?? Messages.None
            ),
        };
        return Array.ConvertAll(repeats, index => first with { Index = index });
    }
}
