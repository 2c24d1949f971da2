namespace Spillover.Preparation;

/// <summary>The validated units, with their neighbours and all that the models adjust for.</summary>
internal sealed record Sample(
    Selection Selection,
    ClusteredData Data,
    INeighbourhood Neighbourhood,
    Covariates Covariates,
    DataSummary Summary,
    Messages Messages
)
{
    /// <summary>The same covariates without the benchmark's; null if there is no benchmark.</summary>
    public required Covariates? BenchmarkCovariates { get; init; }

    /// <summary>Each cluster's fold, from 0, if they were given.</summary>
    public required int[]? GivenFolds { get; init; }

    /// <summary>Variables that no model sees, though they may confound.</summary>
    public required IReadOnlyList<Feature> OmittedVariables { get; init; }

    public required INeighbourhoodDescription Neighbours { get; init; }

    /// <summary>Where neighbours cross clusters, the pairs of clusters that depend on each other, and who lies further off.</summary>
    public IDependenceRange? Dependence { get; init; }

    /// <summary>The neighbourhood by distance, from the innermost ring; empty if it is not divided.</summary>
    public IReadOnlyList<(double Outer, INeighbourhood Neighbours)> Rings { get; init; } = [];

    /// <summary>The only units that the policy can speak of; null for all.</summary>
    public bool[]? Averaged { get; init; }

    /// <summary>By unit: 0 or 1, a dose, or the number of a level.</summary>
    public required ResponseCoding.Coded Treatment { get; init; }

    public required IReadOnlyList<IMainOutcome> Outcomes { get; init; }

    /// <summary>The treatment that was taken, if it was recorded.</summary>
    public IOutcome? Taken { get; init; }

    /// <summary>All that was measured after treatment.</summary>
    public IEnumerable<IOutcome> Measurements => Outcomes.Append(Taken).OfType<IOutcome>();

    public required INeighbourRule Rule { get; init; }

    /// <summary>
    /// False in one network or map with no cluster named, where units are only stored together by their place.
    /// </summary>
    public bool HasClusters => Dependence is null || Roles.Cluster is not [];

    public ColumnRoles Roles => Selection.Roles;

    /// <summary>The scales on which effects are given besides differences.</summary>
    public EffectScale[] Ratios(AnalysisOptions options) =>
        !options.Ratios ? []
        : Outcomes.All(outcome => outcome.IsProportion) ? [EffectScale.Ratio, EffectScale.OddsRatio]
        : [EffectScale.Ratio];

    /// <summary>By the pairs that depend on each other, if any do, and else by the frame's sampling units.</summary>
    public VarianceRule Variance(SamplingFrame? frame) =>
        Dependence is null ? new IndependentDraws(frame)
        : (Roles.Strata ?? Roles.Psu) is null ? new DependentPairs(frame, Dependence.Dependents)
        : throw new InputException(
            "--strata and --psu need independent sampling units, which a connected network or map lacks. "
                + "Leave them out, or name independent blocks with --cluster and no --connected."
        );

    public int FoldCount(AnalysisOptions options) => GivenFolds?.Max() + 1 ?? options.FoldCount;
}
