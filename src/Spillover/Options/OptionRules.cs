using static Spillover.DataSettings;
using static Spillover.LearnerSettings;
using static Spillover.MethodSettings;

namespace Spillover.Options;

/// <summary>
/// Refuses what can be refused without the data: values out of range, and pairs of options that have no meaning.
/// </summary>
internal static class OptionRules
{
    private static readonly Setting[] OfLearners =
    [
        LearnerSettings.Learners,
        PropensityLearners,
        OutcomeLearners,
        Clip,
    ];
    private static readonly Setting[] OfSampling = [EnumerateUpTo, ProposalDraws];

    /// <summary>Where a row applies, its options would do nothing.</summary>
    public static IReadOnlyList<IneffectiveOptions> Ineffective { get; } =
    [
        new(
            PanelSettings.Period.IsGiven,
            "--period, which estimates what the treatment did as it was rolled out",
            [
                MethodSettings.Policies,
                MethodSettings.Estimator,
                PropensityColumn,
                MethodSettings.Dependence,
                MethodSettings.Shape,
                Subsample,
                ClusterModel,
                .. OfSampling,
                Eligible,
                DataSettings.Population,
                SurveySettings.Benchmark,
                NetworkSettings.LinkWeights,
                .. TrialSettings.All,
                .. LotterySettings.All,
                .. RegressionSettings.All,
                .. SurvivalSettings.All,
            ]
        ),
        new(
            options => options.IsRegression,
            "--estimator regression, which is least squares on a measured outcome, with no policy and no learners",
            [
                MethodSettings.Policies,
                .. OfLearners,
                .. OfSampling,
                PropensityCovariates,
                Folds,
                Repeats,
                FoldColumn,
                MethodSettings.Dependence,
                MethodSettings.Shape,
                Subsample,
                ClusterModel,
                SurveySettings.Ratios,
                SurveySettings.Benchmark,
                .. SurvivalSettings.All,
            ]
        ),
        new(
            options => options is { IsRegression: true, DeclaresLottery: false },
            "--estimator regression, unless --assignment bernoulli says that they were a lottery's chances",
            [PropensityColumn]
        ),
        new(
            options => !options.GivesSlopes && options is not { IsFirstRun: true, Time: null },
            "these options, which give no slopes: those need --estimator regression",
            RegressionSettings.All
        ),
        new(
            options => options.DeclaresLottery,
            "a lottery, whose chances are known and which is drawn again",
            [
                PropensityCovariates,
                PropensityLearners,
                MethodSettings.Dependence,
                Subsample,
                ClusterModel,
                SurveySettings.Psu,
                SurveySettings.Benchmark,
                RegressionSettings.ExposureColumns,
            ]
        ),
        new(
            options => options.IsRedrawn,
            "a lottery, whose slopes need no range of dependence",
            [NetworkSettings.DependenceRange]
        ),
        new(
            options => options is { DeclaresLottery: true, IsRegression: false },
            "a lottery and a policy",
            [MethodSettings.Estimator]
        ),
        new(
            options => options is { Arm: not null, IsRegression: false },
            "--arm, which compares the arms by their design and fits no treatment model",
            [
                MethodSettings.Estimator,
                PropensityCovariates,
                PropensityLearners,
                MethodSettings.Dependence,
                MethodSettings.Shape,
                Subsample,
                ClusterModel,
                .. OfSampling,
                SurveySettings.Psu,
                SurveySettings.Benchmark,
                .. NetworkSettings.All,
            ]
        ),
        new(
            SurvivalSettings.Time.IsGiven,
            "--time, which needs the efficient estimator's models of the hazards",
            [MethodSettings.Estimator, ClusterModel]
        ),
        new(
            options => options is { HasNetwork: true, IsRegression: false },
            "--links or --coordinates, which need the efficient estimator's exact sums over each neighbourhood",
            [MethodSettings.Estimator, Subsample, ClusterModel, .. OfSampling]
        ),
        new(
            options => options.Estimator == Estimator.Ipw,
            "--estimator ipw, which fits one logistic model to all clusters and no outcome model",
            [
                .. OfLearners,
                .. OfSampling,
                OutcomeCovariates,
                Folds,
                Repeats,
                FoldColumn,
                MethodSettings.Shape,
                Subsample,
                ClusterModel,
                SurveySettings.Benchmark,
            ]
        ),
        new(
            ClusterModel.IsGiven,
            "a ClusterModel, which supplies both nuisance functions itself",
            [
                .. OfLearners,
                PropensityColumn,
                MethodSettings.Dependence,
                MethodSettings.Shape,
                SurveySettings.Benchmark,
                Features,
                PropensityCovariates,
                OutcomeCovariates,
            ]
        ),
        new(
            PropensityColumn.IsGiven,
            "--propensity-column, since no treatment model is fitted",
            [PropensityCovariates, PropensityLearners]
        ),
        new(
            options => options is { FoldColumn: not null, Repeats: > 1 },
            "--fold-column, which gives one split",
            [Repeats]
        ),
        new(
            Subsample.IsGiven,
            "--subsample, which draws uniformly in every cluster",
            [.. OfSampling, MethodSettings.Shape]
        ),
        new(
            options => !options.UsesSharedCovariates,
            "these options, since no model would use it",
            [DataSettings.Covariates]
        ),
        new(
            options =>
                (options.PropensityLearners is not null || !options.FitsPropensity)
                && options.OutcomeLearners is not null,
            "these options, since no model would use it",
            [LearnerSettings.Learners]
        ),
        new(
            options => options.Estimator == Estimator.Ipw && !options.FitsPropensity,
            "--estimator ipw and --propensity-column",
            [Features]
        ),
    ];

    /// <summary>Combinations that need more than leaving an option out.</summary>
    private static IReadOnlyList<(Func<AnalysisOptions, bool> Applies, string Refusal)> Conflicts { get; } =
    [
        (
            options => options.Arm is not null && options.Policies.Any(grid => grid.Policy is not AssignedPolicy),
            "With --arm, the arms are the only policies: the design says nothing of patterns of treatment that "
                + "it did not randomise. Leave --policy out, or give arm:ref=VALUE."
        ),
        (
            options =>
                options.HasNetwork
                && options.Policies.Any(grid => grid.Policy is not (IndependentPolicy or NeighboursPolicy)),
            "With --links or --coordinates, a policy must treat units independently: tpb, least and "
                + "coverage are defined on whole clusters. Use typeb, cips, cms or neighbours."
        ),
        (
            options =>
                Has<NeighboursPolicy>(options) && options.Policies.Any(grid => grid.Policy is not NeighboursPolicy),
            "The policy neighbours averages over the units that have enough neighbours, and the others over all. Estimate it in a run of its own."
        ),
        (
            options => Has<NeighboursPolicy>(options) && options is { UsesLearners: false } or { Subsample: not null },
            "The policy neighbours needs the efficient estimator's exact sums. Leave out --estimator ipw, --subsample or the ClusterModel."
        ),
        (
            options =>
                options.LinkWeights is not null
                && options.Policies.Any(grid => grid.Policy is NeighboursPolicy && grid.Values[^1] > 1),
            "With --link-weights, outcomes follow the weighted share, which does not tell two treated neighbours from one. Use neighbours:0,1."
        ),
        (
            options => options is { Time: not null, Horizon.Count: 0 },
            "--time needs the times by which to estimate risks. Add --horizon, as in --horizon 6,12,24."
        ),
        (
            options => options is { Time: null } and ({ Horizon.Count: > 0 } or { RestrictedMean: true }),
            "--horizon and --restricted-mean need a time to an event. Add --time, or leave them out."
        ),
        (
            options => options is { Time: null } and ({ Competing.Count: > 0 } or { TimeUnit: not null }),
            "--competing and --time-unit need a time to an event. Add --time and --horizon, or leave them out."
        ),
        (
            options =>
                options
                    is { Eligible: not null, IsRegression: false }
                        and ({ UsesLearners: false } or { Subsample: not null } or { LacksExactSums: true }),
            "--eligible needs the efficient estimator's exact sums, so it has no meaning with --estimator ipw, --subsample, "
                + "a ClusterModel, or a policy that is not an IndependentPolicy. Leave those out."
        ),
        (
            options => options is { Population: not null, UsesLearners: false, IsRegression: false },
            "--population needs the efficient estimator's outcome model, so it has no meaning with --estimator ipw or a "
                + "ClusterModel. Leave those out."
        ),
        (
            options => options.Arm is not null && options.Policies.Count > 1,
            "The policy arm is given twice. Give it once."
        ),
        (
            options => options.Arm is null && Has<AssignedPolicy>(options),
            "The policy arm needs a trial. Name the arms' column with --arm."
        ),
        (
            options => options is { Arm: null, Received: not null, IsRegression: false },
            "--received has no effect with a policy. Give --estimator regression and no --policy, or name a trial's arms with --arm."
        ),
        (
            options => options is { Estimator: Estimator.Ipw, FitsPropensity: false, Dependence: not Dependence.None },
            "--estimator ipw with --propensity-column fits no model, so it cannot "
                + "estimate a cluster intercept. Add --dependence none."
        ),
        (
            options =>
                Has<CoveragePolicy>(options) && options is not { Estimator: Estimator.Ipw, FitsPropensity: true },
            "The coverage policy is defined by a fitted logistic model. Use --estimator ipw without "
                + "--propensity-column, or its nonparametric counterpart, cips."
        ),
        (
            options => options is { Shape: not Shape.Any, LacksExactSums: true },
            "--shape needs a policy with exact sums. Derive yours from IndependentPolicy, or leave the shape out."
        ),
        (
            options => Has<CoveragePolicy>(options) && (options.HasSamplingDesign || options.By is not null),
            "The coverage policy is defined over equally weighted clusters, so it has no meaning with --weights, "
                + "--strata, --psu, --by or --average units. Use cips or typeb."
        ),
        (
            options => Has<LeastPolicy>(options) && !options.UsesLearners,
            "The least policy is learned from the built-in outcome model. Use the efficient estimator with learners."
        ),
    ];

    public static void Check(AnalysisOptions options, Shard? shard = null)
    {
        IEnumerable<string?> problems = Settings
            .All.Select(setting => setting.Problem(options))
            .Append(PanelSettings.Conflict(options))
            .Append(NetworkSettings.Conflict(options))
            .Concat(Ineffective.Select(pair => pair.Refusal(options)))
            .Append(RegressionSettings.Conflict(options))
            .Append(LotterySettings.Conflict(options))
            .Concat(Conflicts.Select(conflict => conflict.Applies(options) ? conflict.Refusal : null));
        if (problems.FirstOrDefault(problem => problem is not null) is { } first)
            throw new InputException(first);
        if (shard?.Count > options.RepeatCount)
        {
            throw new InputException(
                $"--shard {shard} has more shards than the "
                    + $"{options.RepeatCount.Counted("repeat")}. Use fewer shards, or more --repeats."
            );
        }
    }

    private static bool Has<T>(AnalysisOptions options) => options.Policies.Any(grid => grid.Policy is T);
}

internal sealed record IneffectiveOptions(Func<AnalysisOptions, bool> Applies, string Context, Setting[] Options)
{
    public string? Refusal(AnalysisOptions options) =>
        Applies(options) && Array.Find(Options, setting => setting.IsGiven(options)) is { } idle
            ? $"{idle.Name} has no effect with {Context}. Leave it out."
            : null;
}
