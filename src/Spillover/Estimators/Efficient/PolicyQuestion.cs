namespace Spillover.Estimators.Efficient;

/// <summary>What would happen under these policies, by Lee, Zeng and Hudgens' efficient estimator.</summary>
/// <param name="Policies">Empty until the tool has chosen one, where the user named none.</param>
/// <param name="IsLottery">Whether treatment was drawn by a lottery that the user declared.</param>
internal sealed record PolicyQuestion(IReadOnlyList<PolicyGrid> Policies, bool IsLottery) : Question
{
    public required Shape Shape { get; init; }
    public required Dependence Dependence { get; init; }
    public required SumRule Sums { get; init; }

    /// <summary>The user's own, in place of the learners.</summary>
    public required IClusterModel? Model { get; init; }

    public required IReadOnlyList<string> Benchmark { get; init; }

    public override UnitNeeds Needs => IsLottery ? ExperimentDesign.Needs : new();
    public override Averaging UsualAverage => Policies.Count == 0 ? Averaging.Units : Averaging.Clusters;
    public override LargeCategory Categories => Model is null ? LargeCategory.Encoded : LargeCategory.Pooled;

    private static Setting[] OfInexactSums => [MethodSettings.EnumerateUpTo, MethodSettings.ProposalDraws];

    public static PolicyQuestion Of(AnalysisOptions options, bool isLottery) =>
        new(options.Policies, isLottery)
        {
            Shape = options.Shape,
            Dependence = options.Dependence,
            Sums = new SumRule(options.Subsample, options.EnumerationLimit, options.DrawCount)
            {
                AreExact = options.Subsample is null && !options.LacksExactSums,
            },
            Model = options.ClusterModel,
            Benchmark = options.Benchmark,
        };

    public override ClusterFeatures UsualFeatures(AnalysisOptions given) =>
        IsLottery || Model is not null ? ClusterFeatures.None : base.UsualFeatures(given);

    public override Scope Scope(AnalysisOptions given) =>
        ExperimentDesign
            .Narrow(
                new Scope(
                    Policies.Count > 0 ? "--policy" : "these options",
                    [
                        .. DataSettings.OfCovariates,
                        .. CrossFitting.Settings,
                        .. NetworkSettings.All,
                        .. SurvivalSettings.All,
                        .. OfInexactSums,
                        DataSettings.Eligible,
                        DataSettings.Population,
                        MethodSettings.Policies,
                        MethodSettings.PropensityColumn,
                        MethodSettings.Dependence,
                        MethodSettings.Shape,
                        MethodSettings.Subsample,
                        MethodSettings.ClusterModel,
                        SamplingSettings.Psu,
                        SamplingSettings.Ratios,
                        SamplingSettings.Benchmark,
                    ]
                ),
                IsLottery
            )
            .Without(
                IsLottery,
                "--policy, which needs only each unit's own chance in the lottery",
                LotterySettings.AssignedBy,
                LotterySettings.Redraws
            )
            .Without(
                given.Time is not null,
                "--time, which needs the built-in models of the hazards",
                MethodSettings.ClusterModel
            )
            .Without(
                given.HasNetwork,
                "--links or --coordinates, which need the exact sums over each neighbourhood",
                [MethodSettings.Subsample, MethodSettings.ClusterModel, .. OfInexactSums]
            )
            .Without(
                Model is not null,
                "a ClusterModel, which supplies both nuisance functions itself",
                [
                    .. CrossFitting.OfLearners,
                    MethodSettings.PropensityColumn,
                    MethodSettings.Dependence,
                    MethodSettings.Shape,
                    SamplingSettings.Benchmark,
                    FeatureSettings.Features,
                ]
            )
            .Without(
                given.PropensityColumn is not null,
                "--propensity-column, since no treatment model is fitted",
                DataSettings.PropensityCovariates,
                LearnerSettings.PropensityLearners
            )
            .Without(
                Sums.Subsample is not null,
                "--subsample, which draws uniformly in every cluster",
                [.. OfInexactSums, MethodSettings.Shape]
            );

    public override string? Conflict(AnalysisOptions given) =>
        PolicyRules.Conflict(
            given,
            mayChoose: Sums.AreExact && !IsLottery,
            hasOutcomeModel: Model is null,
            hasExactSums: Model is null && Sums.Subsample is null
        )
        ?? given switch
        {
            { AssignedBy.Count: > 0 } when IsLottery =>
                "A policy treats units one by one, which a lottery with --assigned-by never did. Leave --policy out, for the slopes.",
            { Eligible: not null } when !Sums.AreExact =>
                "--eligible needs the efficient estimator's exact sums, so it has no meaning with --subsample, a ClusterModel, or a policy that is not an IndependentPolicy. Leave those out.",
            { Population: not null, ClusterModel: not null } =>
                "--population needs the built-in outcome model, so it has no meaning with a ClusterModel. Leave that out.",
            { Shape: not Shape.Any, Subsample: null, ClusterModel: null } when !Sums.AreExact =>
                "--shape needs a policy with exact sums. Derive yours from IndependentPolicy, or leave the shape out.",
            _ when given.HasPolicy<CoveragePolicy>() => PolicyRules.CoverageNeedsModel,
            _ => IsLottery ? LotterySettings.Conflict(given) : null,
        };

    public override Func<AskedOutcome, Estimation> Pose(Nuisances shared)
    {
        shared.RequireFolds();
        Units units = shared.Units.Among(
            NeighboursPolicy.Reached(Policies, shared.Units.Data, shared.Units.Neighbourhood)
        );
        var design = new ObservationalDesign(units, IsLottery ? new ExperimentDesign(units).Chances() : null);
        PropensityModel? known = design.Chances is null ? null : shared.Given(design.Chances);
        var weights = PolicyTask.OfWeights(units, design.Variance, PolicySet.Of(Policies, units.Data));
        Ring[] rings = Ring.AllOf(weights, Policies);
        return asked =>
        {
            IUnitOutcome outcome = FollowUp.OrRecorded(units, asked);
            PolicyRules.CheckOutcome(Policies, outcome);
            if (Model is not null)
                SampleChecks.RequireComplete(units.Data, outcome);
            Func<int[], int[]> order = units.Order.ForTraining(outcome.Column);
            PolicyModels Models(bool isBenchmark)
            {
                Covariates covariates = units.Inputs(
                    Categories,
                    Features(units.Options),
                    outcome.Coded.Values,
                    isBenchmark ? Benchmark : []
                );
                return new PolicyModels(
                    covariates,
                    known ?? shared.OfTreatment(covariates.OfTreatment, outcome.Column, isBenchmark)
                );
            }
            EfficientEstimator Estimator(PolicyTask task, PolicyModels models, PolicyModels? reduced)
            {
                var exposures = ExposureInputs.Of(task.Data, task.Units.Neighbourhood, order);
                return new(
                    this,
                    task.Measuring(
                        [outcome],
                        asked.Ratios(outcome),
                        exposures,
                        models.Covariates.OfOutcome,
                        shared.Fitting
                    ),
                    models,
                    reduced
                );
            }

            var (all, without) = (Models(isBenchmark: false), Benchmark.Count == 0 ? null : Models(isBenchmark: true));
            EfficientEstimator estimator = Estimator(weights, all, without);
            return new Estimation(
                units,
                design,
                outcome,
                rings is []
                    ? estimator
                    : new RingEstimator(
                        estimator,
                        [
                            .. rings.Select(ring =>
                                (
                                    ring.Outer,
                                    Estimator(ring.Weights, all.Seeing(ring.Others), without?.Seeing(ring.Others))
                                )
                            ),
                        ]
                    )
            );
        };
    }
}
