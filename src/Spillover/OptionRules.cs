using Spillover.Learning;
using Spillover.Policies;

namespace Spillover;

/// <summary>
/// Everything that can be said of the options without the data: defaults, ranges, and options that would do nothing.
/// </summary>
internal static class OptionRules
{
    extension(AnalysisOptions options)
    {
        public int FoldCount => options.Folds ?? 5;

        public int RepeatCount =>
            options.FoldColumn is not null || options.Estimator == Estimator.Ipw ? 1 : options.Repeats ?? 5;

        public double ClipMargin => options.Clip ?? 0.001;

        public int EnumerationLimit => options.EnumerateUpTo ?? 12;

        public int DrawCount => options.ProposalDraws ?? 1000;

        public bool FitsPropensity => options.PropensityColumn is null;

        public bool UsesSharedCovariates =>
            (options.FitsPropensity && options.PropensityCovariates is null)
            || (options.Estimator == Estimator.Efficient && options.OutcomeCovariates is null);

        public IReadOnlyList<string> PropensityColumns =>
            options.FitsPropensity ? options.PropensityCovariates ?? options.Covariates : [];

        public IReadOnlyList<string> OutcomeColumns =>
            options.Estimator == Estimator.Ipw ? [] : options.OutcomeCovariates ?? options.Covariates;

        public IReadOnlyList<ILearner> PropensityLibrary => options.PropensityLearners ?? options.Learners;

        public IReadOnlyList<ILearner> OutcomeLibrary => options.OutcomeLearners ?? options.Learners;

        public IEnumerable<string> PolicyColumns => options.Policies.SelectMany(grid => grid.Policy.Columns);

        /// <summary>Every column that the analysis reads, once its rows are chosen.</summary>
        public IEnumerable<string> UsedColumns =>
            new[] { options.Treatment, options.Outcome, options.FoldColumn, options.PropensityColumn }
                .OfType<string>()
                .Concat(options.Cluster)
                .Concat(options.PropensityColumns)
                .Concat(options.OutcomeColumns)
                .Concat(options.Categorical)
                .Concat(options.PolicyColumns);
    }

    public static void Check(AnalysisOptions options)
    {
        Require(options.Cluster.Count > 0, "No cluster column is named. Give --cluster.");
        Require(options.Policies.Count > 0, "No policy is named. Give one, such as --policy cips:0.5..2.");
        Require(
            options.Policies.Sum(grid => grid.Values.Count) <= Limits.PolicyValues,
            $"The policies have more than {Limits.PolicyValues.Grouped()} values. Use coarser grids."
        );
        Require(
            options.Level is >= 0.5 and <= 0.9999,
            $"--level is {options.Level.Exact()}. Give a fraction from 0.5 to 0.9999, such as 0.95."
        );
        Require(options.FoldCount >= 2, $"--folds is {options.Folds}. Cross-fitting needs at least 2.");
        Require(
            options.Repeats is null or (>= 1 and <= Limits.Repeats),
            $"--repeats is {options.Repeats}. Give 1 to {Limits.Repeats.Grouped()}."
        );
        Require(
            options.ClipMargin is >= 0 and < 0.5,
            $"--clip is {options.ClipMargin.Exact()}. Give a number from 0 to below 0.5, such as 0.001."
        );
        Require(options.Threads is null or >= 1, $"--threads is {options.Threads}. Give 1 or more.");
        Require(
            options.Subsample is null or (>= 1 and <= Limits.Draws),
            $"--subsample is {options.Subsample}. Give 1 to {Limits.Draws.Grouped()}."
        );
        Require(
            options.ProposalDraws is null or (>= 1 and <= Limits.Draws),
            $"ProposalDraws must be from 1 to {Limits.Draws.Grouped()}."
        );
        Require(
            options.EnumerateUpTo is null or (>= 0 and <= Limits.EnumeratedUnits),
            $"EnumerateUpTo must be from 0 to {Limits.EnumeratedUnits}."
        );
        Require(
            options.PropensityLibrary.Count > 0 && options.OutcomeLibrary.Count > 0,
            "A list of learners is empty. Name at least one, such as glm."
        );
        CheckIdleOptions(options);
        CheckPolicies(options);
    }

    private static void CheckIdleOptions(AnalysisOptions options)
    {
        bool learnersGiven = !ReferenceEquals(options.Learners, Learners.Default),
            covariatesGiven = options.Covariates.Count > 0;
        (bool, string)[] learnerOptions =
        [
            (learnersGiven, "--learners"),
            (options.PropensityLearners is not null, "--propensity-learners"),
            (options.OutcomeLearners is not null, "--outcome-learners"),
            (options.Clip is not null, "--clip"),
        ];
        (bool, string)[] samplingOptions =
        [
            (options.EnumerateUpTo is not null, "EnumerateUpTo"),
            (options.ProposalDraws is not null, "ProposalDraws"),
        ];

        RefuseIdle(
            options.Estimator == Estimator.Ipw,
            "--estimator ipw, which fits one logistic model to all clusters and no outcome model",
            [
                .. learnerOptions,
                .. samplingOptions,
                (options.OutcomeCovariates is not null, "--outcome-covariates"),
                (options.Folds is not null, "--folds"),
                (options.Repeats is not null, "--repeats"),
                (options.FoldColumn is not null, "--fold-column"),
                (options.Subsample is not null, "--subsample"),
                (options.ClusterModel is not null, "ClusterModel"),
            ]
        );
        RefuseIdle(
            options.ClusterModel is not null,
            "a ClusterModel, which supplies both nuisance functions itself",
            [
                .. learnerOptions,
                (!options.FitsPropensity, "--propensity-column"),
                (options.Dependence != Dependence.Auto, "--dependence"),
                (options.ClusterFeatures != ClusterFeatures.None, "--cluster-features"),
                (options.PropensityCovariates is not null, "--propensity-covariates"),
                (options.OutcomeCovariates is not null, "--outcome-covariates"),
            ]
        );
        RefuseIdle(
            !options.FitsPropensity,
            "--propensity-column, since no treatment model is fitted",
            [
                (options.PropensityCovariates is not null, "--propensity-covariates"),
                (options.PropensityLearners is not null, "--propensity-learners"),
            ]
        );
        RefuseIdle(
            options.FoldColumn is not null,
            "--fold-column, which gives one split",
            [(options.Repeats > 1, "--repeats")]
        );
        RefuseIdle(
            options.Subsample is not null,
            "--subsample, which draws uniformly in every cluster",
            samplingOptions
        );
        RefuseIdle(
            !options.UsesSharedCovariates,
            "these options, since no model would use it",
            [(covariatesGiven, "--covariates")]
        );
        RefuseIdle(
            (options.PropensityLearners is not null || !options.FitsPropensity) && options.OutcomeLearners is not null,
            "these options, since no model would use it",
            [(learnersGiven, "--learners")]
        );
        if (options.Estimator == Estimator.Ipw && !options.FitsPropensity)
        {
            Require(
                options.Dependence == Dependence.None,
                "--estimator ipw with --propensity-column fits no model, so it cannot "
                    + "estimate a cluster intercept. Add --dependence none."
            );
            RefuseIdle(
                true,
                "--estimator ipw and --propensity-column",
                [(options.ClusterFeatures != ClusterFeatures.None, "--cluster-features")]
            );
        }
    }

    private static void CheckPolicies(AnalysisOptions options)
    {
        foreach (Policy policy in options.Policies.Select(grid => grid.Policy))
        {
            Require(
                policy is not CoveragePolicy || (options.Estimator == Estimator.Ipw && options.FitsPropensity),
                "The coverage policy is defined by a fitted logistic model. "
                    + "Use --estimator ipw without --propensity-column, or its nonparametric counterpart, cips."
            );
            Require(
                policy is not LeastPolicy || (options.Estimator == Estimator.Efficient && options.ClusterModel is null),
                "The least policy is learned from the built-in outcome model. "
                    + "Use the efficient estimator with learners."
            );
        }
    }

    private static void RefuseIdle(bool applies, string context, (bool Given, string Name)[] candidates)
    {
        foreach (var (given, name) in candidates)
            Require(!applies || !given, $"{name} has no effect with {context}. Leave it out.");
    }

    private static void Require(bool holds, string message)
    {
        if (!holds)
            throw new InputException(message);
    }
}
