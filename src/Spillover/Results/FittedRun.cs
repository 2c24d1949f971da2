namespace Spillover.Results;

/// <summary>
/// All that fitting leaves behind. Every estimate, band and contrast is computed from it, and it is what a shard saves.
/// </summary>
internal sealed record FittedRun(RunHeader Header, int[] Sizes, RepeatFit[] Repeats)
{
    /// <summary>The clusters', in the order of the sizes and the series. Null once the run has been made anonymous.</summary>
    public required string[]? Ids { get; init; }

    /// <summary>Where it has no ids, the place of the first outcome that has the same clusters.</summary>
    public int Sample { get; init; }

    /// <summary>Where it has no ids, those of the policy least, as the file that names the clusters gave them.</summary>
    public ClusterCoverage[] SavedCoverages { get; init; } = [];

    public bool HasCoverages =>
        SavedCoverages is not [] || Repeats[0].Scores.Means.Any(score => score.Uptake?.RequiredCoverage.Length > 0);

    /// <summary>What is independent, and so how the clusters' sums give a variance.</summary>
    public required VarianceRule Variance { get; init; }

    /// <summary>What came of trying the remedies of its warnings, which needs the data.</summary>
    public IReadOnlyList<Advice> Advice { get; init; } = [];

    /// <summary>What was found before fitting, and in the first repeat.</summary>
    public Messages Messages => Messages.Join(new(Header.Notices, Header.Warnings), Repeats[0].Messages);

    public T? Details<T>()
        where T : IDetails => Repeats[0].Details.OfType<T>().FirstOrDefault();

    /// <summary>The number of primary sampling units (PSUs) that hold any unit.</summary>
    public int SamplingUnits => Variance.SamplingUnits ?? Sizes.Length;

    /// <summary>Whether a later repeat is the first one again, as it is where nothing is cross-fitted.</summary>
    public bool IsCopy(int repeat) =>
        repeat > 0 && Repeats[repeat].Scores == Repeats[0].Scores && Repeats[repeat].Folds == Repeats[0].Folds;

    /// <summary>What the primary sampling units (PSUs) are called. They are clusters only where the user named some.</summary>
    public string ClustersName =>
        SamplingUnits < Sizes.Length ? "sampling units"
        : Header.Settings.Cluster.Count > 0 ? "clusters"
        : Header.Data.Clusters < Header.Data.Units ? "connected components"
        : "units";

    /// <summary>What a variance is summed over is called: the same, unless clusters are joined.</summary>
    public string IndependentName => Variance.SetsName ?? ClustersName;

    /// <summary>
    /// By cluster, the coverage that a policy value chooses; empty unless it is of the policy least.
    /// </summary>
    public bool HasClustersOf(FittedRun other) =>
        Ids is null || other.Ids is null ? Sample == other.Sample : Ids.SequenceEqual(other.Ids);

    /// <summary>With each score changed, given the place of its repeat.</summary>
    public FittedRun WithScores(Func<Score, int, Score> change) =>
        this with
        {
            Repeats =
            [
                .. Repeats.Select(
                    (repeat, place) =>
                        repeat with
                        {
                            Scores = new ScoreTable(repeat.Scores.All.Select(score => change(score, place))),
                        }
                ),
            ],
        };

    /// <summary>What each value of the policy least gives each cluster: the median over the repeats.</summary>
    public IEnumerable<ClusterCoverage> Coverages(Facet facet) =>
        Ids is null
            ? SavedCoverages
            : Header.Grids.Points().SelectMany((point, place) => Coverages(facet, place, point.Parameter, Ids));

    private IEnumerable<ClusterCoverage> Coverages(Facet facet, int point, double target, string[] ids)
    {
        double[][] byRepeat = Array.ConvertAll(Repeats, repeat =>
            repeat.Scores.Mean(new SeriesKey(Estimand.Mean, facet, point))?.Uptake?.RequiredCoverage ?? []
        );
        return byRepeat[0]
            .Select(
                (_, cluster) =>
                    new ClusterCoverage(ids[cluster], Sizes[cluster], target, Medians.Of(byRepeat, own => own[cluster]))
            );
    }
}

/// <summary>For a warning, a change that lifts it in words and as all the options of a command; both null if none does.</summary>
internal sealed record Advice(string Code, string? Change, string? Retry);

/// <summary>One split of the clusters into folds.</summary>
internal sealed record RepeatFit(int Index, int[] Folds, ScoreTable Scores, NuisanceFit? Nuisance)
{
    /// <summary>What its estimators found in fitting it.</summary>
    public Messages Messages { get; init; } = Messages.None;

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

    /// <summary>What its estimators have to show beside their rows.</summary>
    public IReadOnlyList<IDetails> Details { get; init; } = [];

    /// <summary>In the first repeat, where clusters depend on each other.</summary>
    public RangeCheck[]? Ranges { get; init; }
}

/// <summary>Something of one estimator's own, which only its presentation reads.</summary>
internal interface IDetails;

/// <summary>One row's standard error as dependence is taken to reach further, and whether it is plainly still growing.</summary>
internal sealed record RangeCheck(Estimand Estimand, double[] Ranges, double[] StdErrors, bool IsGrowing);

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

internal sealed record ClusterCoverage(string Cluster, int Size, double Target, double Coverage);
