namespace Spillover.Model.Nuisance;

/// <summary>
/// The likelihood ratio test of σ = 0, and the correlation of neighbours' residuals, whose z-score can also show
/// negative dependence.
/// </summary>
internal sealed record DependenceTest(
    double Sigma,
    double LikelihoodRatio,
    double PValue,
    double Correlation,
    double CorrelationZ
);
