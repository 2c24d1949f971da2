using Spillover.Data;
using Spillover.Learning;

namespace Spillover.Results;

/// <summary>
/// The options as they were used, defaults filled in. Null marks one that did not apply. Threads change no result, so
/// they are absent.
/// </summary>
internal sealed record RunSettings
{
    public required IReadOnlyList<string> Cluster { get; init; }

    public required string Treatment { get; init; }

    public required string Outcome { get; init; }

    public required IReadOnlyList<string> Policies { get; init; }

    public required IReadOnlyList<string> PropensityCovariates { get; init; }

    public required IReadOnlyList<string> OutcomeCovariates { get; init; }

    public required IReadOnlyList<string> Categorical { get; init; }

    public string? Treated { get; init; }

    public string? Event { get; init; }

    public required IReadOnlyList<string> ClusterFeatures { get; init; }

    public IReadOnlyList<string> Define
    {
        get => field ?? [];
        init;
    }

    public string? Where { get; init; }

    public required MissingValues Missing { get; init; }

    public IReadOnlyList<string>? PropensityLearners { get; init; }

    public IReadOnlyList<string>? OutcomeLearners { get; init; }

    public int? Folds { get; init; }

    public required int Repeats { get; init; }

    public string? FoldColumn { get; init; }

    public string? PropensityColumn { get; init; }

    public double? Clip { get; init; }

    public required Dependence Dependence { get; init; }

    public required Estimator Estimator { get; init; }

    public int? Subsample { get; init; }

    public string? ClusterModel { get; init; }

    public int? EnumerateUpTo { get; init; }

    public int? ProposalDraws { get; init; }

    /// <summary>
    /// Whether the run used a policy, learner or model of the user's own, which no command can reproduce.
    /// </summary>
    public required bool CustomCode { get; init; }

    public required double Level { get; init; }

    public required long Seed { get; init; }

    public static RunSettings Of(AnalysisOptions options, ClusteredData? data)
    {
        bool efficient = options.Estimator == Estimator.Efficient,
            learns = efficient && options.ClusterModel is null;
        bool samples =
            efficient
            && options.Subsample is null
            && (!learns || options.Policies.Any(grid => !grid.Policy.HasExactSums));
        return new RunSettings
        {
            Cluster = options.Cluster,
            Treatment = options.Treatment,
            Outcome = options.Outcome,
            Policies = [.. options.Policies.Select(grid => grid.Text)],
            PropensityCovariates = options.PropensityColumns,
            OutcomeCovariates = options.OutcomeColumns,
            Categorical = options.Categorical,
            Treated = options.Treated,
            Event = options.Event,
            ClusterFeatures =
            [
                .. new[]
                {
                    (Flag: Spillover.ClusterFeatures.Size, Name: "size"),
                    (Flag: Spillover.ClusterFeatures.Means, Name: "means"),
                }
                    .Where(feature => options.ClusterFeatures.HasFlag(feature.Flag))
                    .Select(feature => feature.Name),
            ],
            Define = options.Define,
            Where = options.Where,
            Missing = options.Missing,
            PropensityLearners =
                learns && options.FitsPropensity
                    ? [.. options.PropensityLibrary.Select(learner => learner.Name)]
                    : null,
            OutcomeLearners = learns ? [.. options.OutcomeLibrary.Select(learner => learner.Name)] : null,
            Folds = efficient ? data?.GivenFoldCount ?? options.FoldCount : null,
            Repeats = options.RepeatCount,
            FoldColumn = options.FoldColumn,
            PropensityColumn = options.PropensityColumn,
            Clip = learns ? options.ClipMargin : null,
            Dependence = options.Dependence,
            Estimator = options.Estimator,
            Subsample = options.Subsample,
            ClusterModel = options.ClusterModel?.GetType().Name,
            EnumerateUpTo = samples ? options.EnumerationLimit : null,
            ProposalDraws = samples ? options.DrawCount : null,
            CustomCode =
                options.ClusterModel is not null
                || options.Policies.Any(grid => !grid.Policy.IsBuiltIn)
                || options.PropensityLibrary.Concat(options.OutcomeLibrary).Except(Learners.All).Any(),
            Level = options.Level,
            Seed = options.Seed,
        };
    }
}
