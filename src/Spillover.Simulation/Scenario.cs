namespace Spillover.Simulation;

/// <summary>A world to simulate: cluster sizes, covariates drawn in order, then treatment, then outcome.</summary>
internal sealed record Scenario(
    string Name,
    int Clusters,
    SizeDistribution Sizes,
    IReadOnlyList<Covariate> Covariates,
    TreatmentModel Treatment,
    OutcomeLaw Outcome
)
{
    public const string ClusterColumn = "cluster",
        IdColumn = "id",
        TimeColumn = "time",
        Share = "share";

    public required IAssignment Assignment { get; init; }

    public required IMeasurement Measurement { get; init; }

    public required INeighbourPlan Neighbours { get; init; }

    /// <summary>Null where each unit is seen once.</summary>
    public ITimeline? Timeline { get; init; }

    public SamplingPlan Sampling { get; init; } = new(null, null, null);

    /// <summary>What an analysis adjusts for unless told otherwise.</summary>
    public IEnumerable<string> UsualCovariates =>
        VisibleCovariates.Where(name =>
            name != Sampling.Weights && name != Sampling.Eligible && name != Sampling.Population
        );

    public IEnumerable<string> VisibleCovariates =>
        Covariates.Where(covariate => !covariate.Hidden).Select(covariate => covariate.Name);
}

/// <summary>An expression of a design, with where it was written.</summary>
internal sealed record DesignFormula(Formula Formula, string Place)
{
    public InputException Error(double value, string requirement) =>
        new(
            $"{Place}: {Formula.Text.Quoted()} came to {value.Exact()}, but must be "
                + $"{requirement}. Bound it, with expit(), min() or max()."
        );
}

internal sealed record Covariate(
    string Name,
    bool IsClusterLevel,
    bool Hidden,
    Distribution Distribution,
    IReadOnlyList<DesignFormula> Parameters
);

/// <summary>The probability is the marginal one; an intercept adds dependence without changing it.</summary>
internal sealed record TreatmentModel(string Name, DesignFormula Probability, double InterceptSd);

/// <summary>Binary unless it has a standard deviation. Observed is the chance that an outcome is not missing.</summary>
internal sealed record OutcomeLaw(string Name, DesignFormula Mean, DesignFormula? Sd, DesignFormula? Observed);

/// <summary>
/// The covariates that are a survey's weights, strata and groups. The weights also define the population of the true
/// values.
/// </summary>
internal sealed record SamplingPlan(string? Weights, string? Strata, string? By)
{
    /// <summary>The covariate that is 1 for the units that can be treated.</summary>
    public string? Eligible { get; init; }

    /// <summary>The covariate that is 1 for the units whose outcomes count.</summary>
    public string? Population { get; init; }
}
