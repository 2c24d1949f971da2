namespace Spillover.Estimators.Differences;

/// <summary>What a treatment did as it was rolled out, by differences in differences.</summary>
internal sealed record PanelQuestion(PanelComparison Comparison, PanelBaseline Baseline, IReadOnlyList<int> SinceBins)
    : Question
{
    public override UnitNeeds Needs => new() { NeedsFrame = true };
    public override Averaging UsualAverage => Averaging.Units;

    public override Scope Scope(AnalysisOptions given) =>
        new Scope(
            "--period, which estimates what the treatment did as it was rolled out",
            [
                .. DataSettings.OfCovariates,
                .. CrossFitting.Settings,
                .. PanelSettings.All,
                .. NetworkSettings.All.Except([NetworkSettings.LinkWeights]),
                SamplingSettings.Psu,
                SamplingSettings.Ratios,
            ]
        )
            .Without(!HasNeighbours(given), "a panel in which no unit has named neighbours", FeatureSettings.Features)
            .Without(
                !given.HasCovariates,
                "a panel that has no covariates to learn from",
                Array.FindAll(CrossFitting.Settings, setting => CrossFitting.AsksForMore(setting, given))
            );

    private static bool HasNeighbours(AnalysisOptions given) =>
        given is { Distance: null, Radius: not 0 } and ({ HasOtherPeople: false } or { HasNetwork: true });

    public override Func<AskedOutcome, Estimation> Pose(Nuisances shared)
    {
        var units = (PanelUnits)shared.Units;
        if (units.Roles.Covariates is not [])
            shared.RequireFolds();
        return asked =>
        {
            var design = new PanelDesign(units, new PanelOutcome(units, asked), Comparison, Baseline);
            return new Estimation(
                units,
                design,
                design.Outcome,
                new DifferenceEstimator(this, shared, design, asked.Ratios(design.Outcome))
            );
        };
    }
}
