namespace Spillover.Estimators.Arms;

/// <summary>What a trial's arms did, by its design.</summary>
/// <param name="Reference">The arm that the others are compared with, if the user named one.</param>
internal sealed record ArmQuestion(string? Reference) : Question
{
    public override UnitNeeds Needs => new() { IsRandomised = true, NeedsFrame = true };

    public override ClusterFeatures UsualFeatures(AnalysisOptions given) => ClusterFeatures.None;

    public static ArmQuestion Of(AnalysisOptions options) =>
        new(options.Policies is [{ Policy: AssignedPolicy arms }] ? arms.Reference : null);

    public override Scope Scope(AnalysisOptions given) =>
        new(
            "--arm, which compares the arms by their design and fits no treatment model",
            [
                .. CrossFitting.Settings.Except([LearnerSettings.PropensityLearners]),
                .. TrialSettings.All,
                .. SurvivalSettings.All,
                DataSettings.Covariates,
                DataSettings.OutcomeCovariates,
                FeatureSettings.Features,
                DataSettings.Eligible,
                DataSettings.Population,
                MethodSettings.Policies,
                MethodSettings.PropensityColumn,
                SamplingSettings.Ratios,
            ]
        );

    public override string? Conflict(AnalysisOptions given) =>
        given.Policies.Any(grid => grid.Policy is not AssignedPolicy)
            ? "With --arm, the arms are the only policies: the design says nothing of patterns of treatment that it did not randomise. Leave --policy out, or give arm:ref=VALUE."
        : given.Policies.Count > 1 ? "The policy arm is given twice. Give it once."
        : null;

    public override Func<AskedOutcome, Estimation> Pose(Nuisances shared)
    {
        Units units = shared.Units;
        Column arm = units.Roles.Arm!;
        IUnitOutcome? taken = Receipt.Of(units, arm);
        var design = new TrialDesign(units, arm, Reference, taken);
        return asked =>
        {
            IUnitOutcome outcome = FollowUp.OrRecorded(units, asked);
            var estimator = new ArmEstimator(
                shared,
                design,
                taken is null ? [outcome] : [outcome, taken],
                asked.Ratios(outcome)
            );
            return new Estimation(units, design, outcome, estimator) { Taken = taken };
        };
    }
}
