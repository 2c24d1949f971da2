namespace Spillover.Estimators.Weighting;

/// <summary>What would happen under these policies, by inverse probability weighting.</summary>
internal sealed record WeightingQuestion(IReadOnlyList<PolicyGrid> Policies, Dependence Dependence) : Question
{
    public override LargeCategory Categories => LargeCategory.Pooled;

    public override ClusterFeatures UsualFeatures(AnalysisOptions given) =>
        given.PropensityColumn is null ? base.UsualFeatures(given) : ClusterFeatures.None;

    public override Scope Scope(AnalysisOptions given) =>
        new Scope(
            "--estimator ipw, which fits one logistic model to all clusters and no outcome model",
            [
                DataSettings.Covariates,
                DataSettings.PropensityCovariates,
                FeatureSettings.Features,
                MethodSettings.Policies,
                MethodSettings.Estimator,
                MethodSettings.PropensityColumn,
                MethodSettings.Dependence,
                SamplingSettings.Psu,
                SamplingSettings.Ratios,
            ]
        ).Without(
            given.PropensityColumn is not null,
            "--estimator ipw and --propensity-column, since no model is fitted",
            DataSettings.PropensityCovariates,
            FeatureSettings.Features
        );

    public override string? Conflict(AnalysisOptions given)
    {
        // Leaving one of these out would change what is asked.
        Setting[] ofUnits =
        [
            DataSettings.Eligible,
            DataSettings.Population,
            SurvivalSettings.Time,
            NetworkSettings.Links,
            NetworkSettings.LinkColumns,
            NetworkSettings.Coordinates,
        ];
        bool isCoverage = given.HasPolicy<CoveragePolicy>();
        return Array.Find(ofUnits, setting => setting.IsGiven(given)) is { } needed
            ? $"{needed.Name} needs the efficient estimator, so it has no meaning with --estimator ipw. Leave that out."
            : PolicyRules.Conflict(given, mayChoose: false, hasOutcomeModel: false, hasExactSums: false)
                ?? given switch
                {
                    { PropensityColumn: not null, Dependence: not Dependence.None } =>
                        "--estimator ipw with --propensity-column fits no model, so it cannot estimate a cluster intercept. Add --dependence none.",
                    { PropensityColumn: not null } when isCoverage => PolicyRules.CoverageNeedsModel,
                    not { Weights: null, Strata: null, Psu: null, By: null, Average: not Averaging.Units }
                        when isCoverage =>
                        "The coverage policy is defined over equally weighted clusters, so it has no meaning with --weights, --strata, --psu, --by or --average units. Use cips or typeb.",
                    _ => null,
                };
    }

    public override Func<AskedOutcome, Estimation> Pose(Nuisances shared)
    {
        Units units = shared.Units;
        var design = new ObservationalDesign(units);
        var weights = PolicyTask.OfWeights(units, design.Variance, PolicySet.Of(Policies, units.Data));
        Covariates covariates = units.Inputs(Categories, Features(units.Options), hasOutcomeModel: false);
        var exposures = ExposureInputs.Of(units.Data, units.Neighbourhood, inTrainingOrder: all => all);
        return asked =>
        {
            var outcome = RecordedOutcome.Of(units, asked);
            SampleChecks.RequireComplete(units.Data, outcome);
            PolicyTask task = weights.Measuring(
                [outcome],
                asked.Ratios(outcome),
                exposures,
                covariates.OfOutcome,
                shared.Fitting with
                {
                    Repeats = 1,
                }
            );
            return new Estimation(
                units,
                design,
                outcome,
                new WeightingEstimator(task, design.Chances?.Values, covariates.OfTreatment, Dependence)
            );
        };
    }
}
