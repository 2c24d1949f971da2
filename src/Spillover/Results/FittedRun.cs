using Spillover.Averages;
using Spillover.Diagnostics;
using Spillover.Nuisance;
using Spillover.Shapes;

namespace Spillover.Results;

/// <summary>
/// All that fitting leaves behind. Every estimate, band and contrast is computed from it, and it is what a shard saves.
/// </summary>
internal sealed record FittedRun(RunHeader Header, string[] Ids, int[] Sizes, RepeatFit[] Repeats)
{
    /// <summary>Null for the paper's plain average.</summary>
    public SamplingFrame? Frame { get; init; }

    public bool HasEvidence => Array.TrueForAll(Repeats, repeat => repeat.Points[0].Evidence is not null);

    public IPooling Pooling(int[] folds, int domain) => Header.Study.Design.Pooling(Frame, folds, domain);

    public double[] RequiredCoverage(int point) =>
        [
            .. Enumerable
                .Range(0, Ids.Length)
                .Select(cluster => Medians.Of(Repeats, repeat => repeat.Points[point].RequiredCoverage[cluster])),
        ];
}

/// <summary>One split of the clusters into folds.</summary>
internal sealed record RepeatFit(int Index, int[] Folds, PointFit[] Points, NuisanceFit? Nuisance)
{
    /// <summary>Uncentred values by series (three for each policy value), then by cluster.</summary>
    public double[][] Influence { get; init; } = [];

    /// <summary>The shape that was used.</summary>
    public IShape Shape { get; init; } = AnyShape.Instance;

    /// <summary>
    /// In the first repeat, every shape; unless there is no assumption to test and no lack of support to cure.
    /// </summary>
    public IReadOnlyList<ShapeSummary> Shapes { get; init; } = [];

    /// <summary>In the first repeat, where there is an outcome model.</summary>
    public ShareProfile? Profile { get; init; }

    /// <summary>In the first repeat, where there is an outcome model.</summary>
    public SensitivitySums? Sensitivity { get; init; }

    /// <summary>In the first repeat, the same without the benchmark's covariates.</summary>
    public BenchmarkFit? Benchmark { get; init; }

    /// <summary>In the first repeat, what variables that the models did not see say of their residuals.</summary>
    public IReadOnlyList<OmittedVariable> OmittedVariables { get; init; } = [];

    /// <summary>In the first repeat, where clusters depend on each other.</summary>
    public RangeCheck[]? Ranges { get; init; }
}

/// <summary>One row's standard error as dependence is taken to reach further, and whether it is plainly still growing.</summary>
internal sealed record RangeCheck(Estimand Estimand, double[] Ranges, double[] StdErrors, bool IsGrowing);

/// <summary>
/// One policy value in one repeat: the weights of its three means, and the clusters that fall short of its bound, if it
/// has one.
/// </summary>
internal sealed record PointFit(
    WeightSummary[] Weights,
    int ExcludedClusters,
    double ShareTreated,
    double[] RequiredCoverage
)
{
    /// <summary>For each of its three means; null in format versions 1 and 2.</summary>
    public MeanEvidence[]? Evidence { get; init; }
}

/// <summary>
/// One repeat's nuisance models. Sigma is null where treatments were taken as independent, and a design may have no
/// treatment model.
/// </summary>
internal sealed record NuisanceFit(
    DependenceTest? Test,
    double? Sigma,
    PropensitySummary? Propensity,
    int ObservationClipped,
    LearnerFit[] Learners
)
{
    public ParametricFit? Parametric { get; init; }
}

/// <summary>The weighting estimator's treatment model, on the covariates' own scales.</summary>
internal sealed record ParametricFit(IReadOnlyList<Coefficient> Coefficients, double LogLikelihood);

internal sealed record Coefficient(string Name, double Value);
