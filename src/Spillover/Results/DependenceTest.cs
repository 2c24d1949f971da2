using Spillover.Nuisance;

namespace Spillover.Results;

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
)
{
    public static DependenceTest Of(DependenceFit fit) => Of(fit, fit.Maximise());

    public static DependenceTest Of(DependenceFit fit, (double Sigma, double LikelihoodRatio) maximum)
    {
        var (z, correlation) = fit.PairScore();
        return new DependenceTest(
            maximum.Sigma,
            maximum.LikelihoodRatio,
            DependenceFit.PValue(maximum.LikelihoodRatio),
            correlation,
            z
        );
    }
}

/// <summary>The model of dependence that was used, with its σ if it has one.</summary>
internal sealed record DependenceSummary(Dependence Model, double? Sigma, DependenceTest Test)
{
    public override string ToString() =>
        (Sigma is { } sigma ? $"a cluster intercept with σ = {sigma.Rounded()}" : "independent given the covariates")
        + $" (test of σ = 0: likelihood ratio {Test.LikelihoodRatio.Rounded()}, p {Test.PValue.AsPValue()})";
}
