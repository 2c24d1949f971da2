namespace Spillover;

public sealed partial record AnalysisOptions
{
    /// <summary>
    /// The policies to estimate. One set of fits serves them all. With none, the analysis gives
    /// slopes and chooses a policy that the data support.
    /// </summary>
    public IReadOnlyList<PolicyGrid> Policies { get; init; } = [];

    /// <summary>The efficient estimator, its parametric comparator, or the regression.</summary>
    public Estimator Estimator { get; init; }

    /// <summary>A column of known treatment probabilities, strictly between 0 and 1. They are never clipped.</summary>
    public string? PropensityColumn { get; init; }

    /// <summary>A column that gives each cluster's fold, for one repeat.</summary>
    public string? FoldColumn { get; init; }

    /// <summary>The number of folds that clusters are split into: 5 if null.</summary>
    public int? Folds { get; init; }

    /// <summary>The number of splits whose median is reported: 5 if null.</summary>
    public int? Repeats { get; init; }

    /// <summary>How far fitted probabilities are kept from 0 and 1: 0.001 if null.</summary>
    public double? Clip { get; init; }

    /// <summary>How neighbours' treatments may depend on each other, beyond their covariates.</summary>
    public Dependence Dependence { get; init; }

    /// <summary>How the mean outcome is assumed to depend on the neighbours' treatments.</summary>
    public Shape Shape { get; init; }

    /// <summary>
    /// If set, every sum is replaced by the paper's approximation from this many uniform treatment vectors.
    /// </summary>
    public int? Subsample { get; init; }

    /// <summary>Your own model of whole clusters, in place of the learners.</summary>
    public IClusterModel? ClusterModel { get; init; }

    /// <summary>
    /// Where a policy or model has no exact sum, clusters up to this size are enumerated: 12 if null.
    /// </summary>
    public int? EnumerateUpTo { get; init; }

    /// <summary>
    /// Where a policy or model has no exact sum, the draws from its proposal for each larger cluster: 1,000 if null.
    /// </summary>
    public int? ProposalDraws { get; init; }
}

/// <summary>The model of dependence between neighbours' treatments.</summary>
public enum Dependence
{
    /// <summary>The cluster intercept if its test rejects at 1%; always, under inverse probability weighting.</summary>
    Auto,

    /// <summary>Independence, given the covariates.</summary>
    None,

    /// <summary>A normal cluster intercept on the log odds.</summary>
    Intercept,
}

/// <summary>How the estimands are estimated.</summary>
public enum Estimator
{
    /// <summary>Cross-fitted efficient influence values.</summary>
    Efficient,

    /// <summary>Inverse probability weighting, from a logistic random-intercept model.</summary>
    Ipw,

    /// <summary>
    /// Least squares on own treatment, the neighbours' treatment and the covariates.
    /// </summary>
    Regression,
}

/// <summary>The options that say what is estimated, and by which models.</summary>
internal static class MethodSettings
{
    public static Setting Policies { get; } =
        Setting.Of(
            "--policy",
            Syntax.Repeated("POLICY"),
            "NAME:VALUES[:OPTION=VALUE], for typeb, cips, cms, tpb, neighbours, coverage, least or arm; may be repeated",
            options => options.Policies,
            (options, value) => options with { Policies = [.. (value ?? []).Select(PolicyGrid.Parse)] }
        ) with
        {
            Key = "policies",
            Used = options => options.Policies.Select(grid => grid.Text).ToArray(),
            Echo = (settings, _) =>
                settings.IsPolicyChosen ? [] : Syntax.Arguments("--policy", Arity.Repeated, settings[Policies!]),
            Problem = options =>
                options.Policies.Sum(grid => grid.Values.Count) > Limits.PolicyValues
                    ? $"The policies have more than {Limits.PolicyValues.Grouped()} values. Use coarser grids."
                    : null,
        };

    public static Setting Estimator { get; } =
        Setting.Of(
            "--estimator",
            Syntax.Choice<Estimator>(),
            "The efficient estimator, inverse probability weighting, or a regression for slopes [default: efficient]",
            options => options.Estimator,
            (options, value) => options with { Estimator = value ?? default }
        );

    public static Setting PolicyChosen { get; } = new("a chosen policy", _ => false) { Key = "policy_chosen" };

    public static Setting PropensityColumn { get; } =
        Setting.Of(
            "--propensity-column",
            Syntax.Text("COLUMN"),
            "Known treatment probabilities, as in a trial",
            options => options.PropensityColumn,
            (options, value) => options with { PropensityColumn = value }
        );

    public static Setting FoldColumn { get; } =
        Setting.Of(
            "--fold-column",
            Syntax.Text("COLUMN"),
            "Given folds, for one repeat",
            options => options.FoldColumn,
            (options, value) => options with { FoldColumn = value }
        );

    public static Setting Folds { get; } =
        Setting.Of(
            "--folds",
            Syntax.Number<int>(),
            "Folds of clusters for cross-fitting [default: 5]",
            options => options.Folds,
            (options, value) => options with { Folds = value }
        ) with
        {
            Problem = options =>
                options.Folds < 2 ? $"--folds is {options.Folds}. Cross-fitting needs at least 2." : null,
            Used = options => CrossFitting.Of(options).Folds,
            Echo = (settings, _) =>
                settings.FoldColumn is null ? Syntax.Arguments("--folds", Arity.One, settings.Folds) : [],
        };

    public static Setting Repeats { get; } =
        Setting.Of(
            "--repeats",
            Syntax.Number<int>(),
            "Splits into folds, whose median is reported [default: 5]",
            options => options.Repeats,
            (options, value) => options with { Repeats = value }
        ) with
        {
            Problem = options =>
                options.Repeats is < 1 or > Limits.Repeats
                    ? $"--repeats is {options.Repeats}. Give 1 to {Limits.Repeats.Grouped()}."
                : options is { FoldColumn: not null, Repeats: > 1 }
                    ? "--repeats has no effect with --fold-column, which gives one split. Leave it out."
                : null,
            Used = options => CrossFitting.Of(options).Repeats,
            Echo = (settings, _) =>
                settings.FoldColumn is null ? Syntax.Arguments("--repeats", Arity.One, settings[Repeats!]) : [],
        };

    public static Setting Clip { get; } =
        Setting.Of(
            "--clip",
            Syntax.Number<double>(),
            "How far fitted probabilities are kept from 0 and 1 [default: 0.001]",
            options => options.Clip,
            (options, value) => options with { Clip = value }
        ) with
        {
            Problem = options =>
                options.Clip is null or (>= 0 and < 0.5)
                    ? null
                    : $"--clip is {options.Clip.Value.Exact()}. Give a number from 0 to below 0.5, such as 0.001.",
            Used = options => CrossFitting.Of(options).OfTreatment.Clip,
        };

    public static Setting Dependence { get; } =
        Setting.Of(
            "--dependence",
            Syntax.Choice<Dependence>(),
            "A cluster intercept in treatment; auto uses it if its test rejects at 1% [default: auto]",
            options => options.Dependence,
            (options, value) => options with { Dependence = value ?? default }
        );

    public static Setting Shape { get; } =
        Setting.Of(
            "--shape",
            Syntax.Choice<Shape>(),
            "How outcomes depend on the neighbours' treatments; stricter shapes reach larger clusters [default: any]",
            options => options.Shape,
            (options, value) => options with { Shape = value ?? default }
        );

    public static Setting Subsample { get; } =
        Setting.Of(
            "--subsample",
            Syntax.Number<int>(),
            "The paper's approximation from this many uniform vectors, in place of the exact sums",
            options => options.Subsample,
            (options, value) => options with { Subsample = value }
        ) with
        {
            Problem = options =>
                options.Subsample is < 1 or > Limits.Draws
                    ? $"--subsample is {options.Subsample}. Give 1 to {Limits.Draws.Grouped()}."
                    : null,
        };

    public static Setting ClusterModel { get; } =
        new("ClusterModel", options => options.ClusterModel)
        {
            Key = "cluster_model",
            Used = options => options.ClusterModel?.GetType().Name,
        };

    public static Setting EnumerateUpTo { get; } =
        new("EnumerateUpTo", options => options.EnumerateUpTo)
        {
            Key = "enumerate_up_to",
            Problem = options =>
                options.EnumerateUpTo is < 0 or > Limits.EnumeratedUnits
                    ? $"EnumerateUpTo must be from 0 to {Limits.EnumeratedUnits}."
                    : null,
            Used = options => options.LacksExactSums ? options.EnumerationLimit : null,
        };

    public static Setting ProposalDraws { get; } =
        new("ProposalDraws", options => options.ProposalDraws)
        {
            Key = "proposal_draws",
            Problem = options =>
                options.ProposalDraws is < 1 or > Limits.Draws
                    ? $"ProposalDraws must be from 1 to {Limits.Draws.Grouped()}."
                    : null,
            Used = options => options.LacksExactSums ? options.DrawCount : null,
        };

    /// <summary>
    /// Whether the run used a policy, learner or model of the user's own, which no command can reproduce.
    /// </summary>
    public static Setting CustomCode { get; } =
        new("code of your own", options =>
            options.ClusterModel is not null
            || options.Links is { Source: null }
            || options.Draws is { Source: null }
            || options.Policies.Any(grid => !grid.Policy.IsBuiltIn)
            || (options.PropensityLearners ?? options.Learners)
                .Concat(options.OutcomeLearners ?? options.Learners)
                .Except(Learning.Learners.All)
                .Any()
        )
        {
            Key = "custom_code",
        };

    public static Setting[] All =>
        [
            Policies,
            PolicyChosen,
            Estimator,
            .. LearnerSettings.All,
            PropensityColumn,
            FoldColumn,
            Folds,
            Repeats,
            Clip,
            Dependence,
            Shape,
            Subsample,
            ClusterModel,
            EnumerateUpTo,
            ProposalDraws,
            CustomCode,
        ];

    extension(AnalysisOptions options)
    {
        public int EnumerationLimit => options.EnumerateUpTo ?? 12;
        public int DrawCount => options.ProposalDraws ?? 1000;

        public bool LacksExactSums =>
            options.ClusterModel is not null || options.Policies.Any(grid => grid.Policy is not IExactPolicy);

        public IEnumerable<string> PolicyColumns => options.Policies.SelectMany(grid => grid.Policy.Columns);

        public bool HasPolicy<T>() => options.Policies.Any(grid => grid.Policy is T);
    }
}
