namespace Spillover.Estimators.Efficient;

/// <summary>
/// Where a fit departs from modelling treatment afresh: propensities that are known, and by fold the laws of an earlier
/// fit, by which the policies stay defined.
/// </summary>
internal sealed record TreatmentSource(double[]? Known, FoldTreatment[]? AsFitted = null)
{
    /// <summary>
    /// Whether a lottery says how treatments depend on each other, so that nothing of that is
    /// fitted.
    /// </summary>
    public bool IsDeclared { get; init; }

    /// <summary>That lottery's law, unless it tossed coins.</summary>
    public DrawnLaw? Drawn { get; init; }
}

/// <summary>One fold's law of treatment: the propensities, and the cluster intercept if there is one.</summary>
internal sealed class FoldTreatment(
    INeighbourhood neighbourhood,
    double[] propensities,
    InterceptMarginals? intercept,
    IReadOnlyList<Cluster> training,
    DrawnLaw? drawn = null
)
{
    private readonly UnitChances _chances = intercept is null
        ? new UnitChances(propensities, chance => chance, 0) { Drawn = drawn }
        : neighbourhood.Refined(new UnitChances(propensities, intercept.BaseChance, intercept.Sigma), training);

    public double? Sigma => intercept?.Sigma;

    public Exposures Of(Cluster cluster) => neighbourhood.Exposures(cluster, _chances);
}
