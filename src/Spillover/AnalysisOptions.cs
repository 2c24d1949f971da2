using Spillover.Learning;
using Spillover.Nuisance;
using Spillover.Policies;

namespace Spillover;

/// <summary>
/// What to estimate, from which columns, and how. Each property is the command-line option of the same name.
/// </summary>
public sealed record AnalysisOptions
{
    /// <summary>The column, or columns together, that identify a cluster.</summary>
    public required IReadOnlyList<string> Cluster { get; init; }

    /// <summary>The column of each unit's own treatment, with two levels.</summary>
    public required string Treatment { get; init; }

    /// <summary>The outcome column: binary if it has only 0 and 1 or yes and no, and otherwise continuous.</summary>
    public required string Outcome { get; init; }

    /// <summary>The policies to estimate. One set of fits serves them all.</summary>
    public required IReadOnlyList<PolicyGrid> Policies { get; init; }

    /// <summary>Columns to adjust for in both models.</summary>
    public IReadOnlyList<string> Covariates { get; init; } = [];

    /// <summary>Replaces <see cref="Covariates"/> in the treatment model.</summary>
    public IReadOnlyList<string>? PropensityCovariates { get; init; }

    /// <summary>Replaces <see cref="Covariates"/> in the outcome model.</summary>
    public IReadOnlyList<string>? OutcomeCovariates { get; init; }

    /// <summary>Numeric covariates to read as categories.</summary>
    public IReadOnlyList<string> Categorical { get; init; } = [];

    /// <summary>The treatment's level that counts as 1, where 0/1, yes/no or true/false does not settle it.</summary>
    public string? Treated { get; init; }

    /// <summary>The outcome's level that counts as 1; every other level counts as 0.</summary>
    public string? Event { get; init; }

    /// <summary>Summaries of the cluster to add to each model's covariates.</summary>
    public ClusterFeatures ClusterFeatures { get; init; }

    /// <summary>Columns to derive first, each as <c>NAME=EXPRESSION</c> and each seeing the earlier ones.</summary>
    public IReadOnlyList<string> Define { get; init; } = [];

    /// <summary>A condition on the columns. Rows that fail it are no one's neighbours.</summary>
    public string? Where { get; init; }

    /// <summary>What to do with rows that lack a value.</summary>
    public MissingValues Missing { get; init; }

    /// <summary>The super learner's library. A single learner is just fitted.</summary>
    public IReadOnlyList<ILearner> Learners { get; init; } = Learning.Learners.Default;

    /// <summary>Replaces <see cref="Learners"/> in the treatment model.</summary>
    public IReadOnlyList<ILearner>? PropensityLearners { get; init; }

    /// <summary>Replaces <see cref="Learners"/> in the outcome model.</summary>
    public IReadOnlyList<ILearner>? OutcomeLearners { get; init; }

    /// <summary>The number of folds that clusters are split into: 5 if null.</summary>
    public int? Folds { get; init; }

    /// <summary>The number of splits whose median is reported: 5 if null.</summary>
    public int? Repeats { get; init; }

    /// <summary>A column that gives each cluster's fold, for one repeat.</summary>
    public string? FoldColumn { get; init; }

    /// <summary>A column of known treatment probabilities, strictly between 0 and 1. They are never clipped.</summary>
    public string? PropensityColumn { get; init; }

    /// <summary>How far fitted probabilities are kept from 0 and 1: 0.001 if null.</summary>
    public double? Clip { get; init; }

    /// <summary>How neighbours' treatments may depend on each other, beyond their covariates.</summary>
    public Dependence Dependence { get; init; }

    /// <summary>The efficient estimator, or its parametric comparator.</summary>
    public Estimator Estimator { get; init; }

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

    /// <summary>The confidence level of intervals and bands.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>The same seed gives the same result for any thread count and row order.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>The most threads to use: all processors if null.</summary>
    public int? Threads { get; init; }
}

/// <summary>Summaries of a unit's cluster that can serve as covariates.</summary>
[Flags]
public enum ClusterFeatures
{
    /// <summary>No summaries.</summary>
    None = 0,

    /// <summary>The number of units.</summary>
    Size = 1,

    /// <summary>The mean of each covariate over the unit's neighbours.</summary>
    Means = 2,
}

/// <summary>What to do with incomplete rows.</summary>
public enum MissingValues
{
    /// <summary>
    /// Keep every unit whose cluster and treatment are known; impute covariates and weight for missing outcomes.
    /// </summary>
    Keep,

    /// <summary>Use complete rows only, which changes their neighbours' exposure.</summary>
    Drop,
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
}
