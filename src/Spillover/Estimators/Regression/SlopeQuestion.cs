namespace Spillover.Estimators.Regression;

/// <summary>The slopes of a regression on own treatment and the exposure.</summary>
/// <param name="Exposure">What is taken of the neighbours' treatments.</param>
/// <param name="IsLottery">Whether treatment was drawn by a lottery that the user declared.</param>
/// <param name="Cause">What asked for slopes, in the user's own options.</param>
internal sealed record SlopeQuestion(ExposureKind Exposure, bool IsLottery, string Cause) : Question
{
    public required bool IsPlain { get; init; }

    /// <summary>Whether the learners give each unit's chance of treatment.</summary>
    public required bool UsesLearners { get; init; }

    public override UnitNeeds Needs =>
        (IsLottery ? ExperimentDesign.Needs : new()) with
        {
            NeedsNoIndependence = IsLottery,
            CountsNeighboursUptake = true,
        };

    public override Averaging UsualAverage => Averaging.Units;

    public override LargeCategory Categories => LargeCategory.Absorbed;

    private static Setting[] OfLearners =>
        [.. CrossFitting.Settings.Except([MethodSettings.Repeats, MethodSettings.Clip])];

    public static SlopeQuestion Of(AnalysisOptions options, bool isLottery, string cause)
    {
        bool isPlain = options.Adjust == SlopeAdjustment.Plain;
        bool wantsLearners =
            options.Estimator != Estimator.Regression
            || Array.Exists(LearnerSettings.All, setting => setting.IsGiven(options));
        return new SlopeQuestion(options.ExposureUsed, isLottery, cause)
        {
            IsPlain = isPlain,
            UsesLearners =
                wantsLearners && !isPlain && !isLottery && options is { HasCovariates: true, PropensityColumn: null },
        };
    }

    public override ClusterFeatures UsualFeatures(AnalysisOptions given) =>
        IsPlain || IsLottery || given.Radius == 0 ? ClusterFeatures.None : base.UsualFeatures(given);

    public override Scope Scope(AnalysisOptions given) =>
        ExperimentDesign
            .Narrow(
                new Scope(
                    $"{Cause}. Slopes come from least squares on a measured outcome, with no policy",
                    [
                        .. RegressionSettings.All,
                        .. NetworkSettings.All,
                        .. DataSettings.OfCovariates,
                        .. OfLearners,
                        DataSettings.Eligible,
                        DataSettings.Population,
                        MethodSettings.Estimator,
                        MethodSettings.PropensityColumn,
                        SamplingSettings.Psu,
                        TrialSettings.Received,
                    ]
                )
                    .Without(
                        IsPlain,
                        "--adjust plain, which takes no chances of treatment",
                        [.. OfLearners, DataSettings.PropensityCovariates]
                    )
                    .Without(
                        IsPlain && !IsLottery,
                        "--adjust plain, which takes no chances of treatment",
                        MethodSettings.PropensityColumn
                    )
                    .Without(
                        given.PropensityColumn is not null,
                        "--propensity-column, since no treatment model is fitted",
                        [.. OfLearners, DataSettings.PropensityCovariates]
                    )
                    .Without(IsLottery, $"{Cause}. A lottery's slopes need no learners", OfLearners)
                    .Without(
                        !UsesLearners,
                        given.HasCovariates
                            ? $"{Cause} and no --learners"
                            : $"{Cause}. With no covariates, there is nothing to learn from",
                        OfLearners
                    ),
                IsLottery
            )
            .Without(given.Radius == 0, "--radius 0, under which nobody is a neighbour", FeatureSettings.Features)
            .Without(IsLottery, "a lottery, whose slopes need no range of dependence", NetworkSettings.DependenceRange);

    public override string? Conflict(AnalysisOptions given) =>
        RegressionSettings.Conflict(given) ?? (IsLottery ? LotterySettings.Conflict(given) : null);

    public override Messages Inspect(Units units) => Messages.None;

    public override Notice? Inspect(Units units, IOutcome outcome) => SampleChecks.FindWild(units, outcome);

    public override Func<AskedOutcome, Estimation> Pose(Nuisances shared)
    {
        Units units = shared.Units;
        IOutcome? taken = Receipt.Instrumented(units);
        IDesign design = IsLottery
            ? new ExperimentDesign(units)
            : new AsFoundDesign(units, countsNeighbours: Exposure != ExposureKind.None);
        var terms = new SlopeTerms(units, Exposure, taken, IsPlain);
        ClusterFeatures features = Features(units.Options);
        ISlopeModels models = IsPlain
            ? new PlainModels(units, terms)
            : new FullModels(units, terms, features)
            {
                Learned = UsesLearners ? LearnedMeans.Of(shared, terms, features) : null,
            };
        return asked =>
        {
            RecordedOutcome outcome = RecordedOutcome.Of(units, asked) with { IsReweighted = false };
            ExperimentDesign? lottery = (design as ExperimentDesign)?.For(outcome.Column);
            var estimator = new RegressionEstimator(units, outcome, terms, models, design.Variance)
            {
                Experiment = lottery?.Experiment,
            };
            return new Estimation(units, design, outcome, estimator) { Taken = taken };
        };
    }
}
