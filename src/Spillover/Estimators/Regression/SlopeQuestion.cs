namespace Spillover.Estimators.Regression;

/// <summary>The slopes of a regression on own treatment and the exposure.</summary>
/// <param name="Exposure">What is taken of the neighbours' treatments.</param>
/// <param name="IsLottery">Whether treatment was drawn by a lottery that the user declared.</param>
/// <param name="Cause">What asked for slopes, in the user's own options.</param>
internal sealed record SlopeQuestion(ExposureKind Exposure, bool IsLottery, string Cause) : Question
{
    public override UnitNeeds Needs =>
        (IsLottery ? ExperimentDesign.Needs : new()) with
        {
            NeedsNoIndependence = IsLottery,
            CountsNeighboursUptake = true,
        };
    public override Averaging UsualAverage => Averaging.Units;
    public override LargeCategory Categories => LargeCategory.Absorbed;

    public override Scope Scope(AnalysisOptions given) =>
        ExperimentDesign
            .Narrow(
                new Scope(
                    $"{Cause}. Slopes come from least squares on a measured outcome, with no policy and no learners",
                    [
                        .. RegressionSettings.All,
                        .. NetworkSettings.All,
                        DataSettings.Covariates,
                        DataSettings.OutcomeCovariates,
                        DataSettings.Features,
                        DataSettings.Eligible,
                        DataSettings.Population,
                        MethodSettings.Estimator,
                        MethodSettings.PropensityColumn,
                        SamplingSettings.Psu,
                        TrialSettings.Received,
                    ]
                ),
                IsLottery
            )
            .Without(
                !IsLottery,
                $"{Cause}, unless --assignment bernoulli says that it holds a lottery's chances",
                MethodSettings.PropensityColumn
            )
            .Without(IsLottery, "a lottery, whose slopes need no range of dependence", NetworkSettings.DependenceRange);

    public override string? Conflict(AnalysisOptions given) =>
        RegressionSettings.Conflict(given) ?? (IsLottery ? LotterySettings.Conflict(given) : null);

    public override Messages Inspect(Units units) => Messages.None;

    public override Notice? Inspect(Units units, IOutcome outcome) => SampleChecks.FindWild(units, outcome);

    public override Func<AskedOutcome, Estimation> Pose(Nuisances shared)
    {
        Units units = shared.Units;
        IOutcome? taken = Receipt.Instrumented(units);
        ExperimentDesign? lottery = IsLottery ? new(units) : null;
        IDesign design = lottery ?? (IDesign)new AsFoundDesign(units, countsNeighbours: Exposure != ExposureKind.None);
        var terms = new SlopeTerms(units, Exposure, taken);
        ModelInputs covariates = units.Covariates.Inputs(Categories).OfOutcome;
        return asked =>
        {
            RecordedOutcome outcome = RecordedOutcome.Of(units, asked) with { IsReweighted = false };
            var estimator = new RegressionEstimator(units, outcome, terms, covariates, design.Variance)
            {
                Experiment = lottery?.Experiment,
            };
            return new Estimation(units, design, outcome, estimator) { Taken = taken };
        };
    }
}
