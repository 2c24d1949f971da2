namespace Spillover.Results;

/// <summary>The model of dependence that was used, with its σ if it has one.</summary>
internal sealed record DependenceSummary(Dependence Model, double? Sigma, DependenceTest Test)
{
    /// <summary>Whether the test found that neighbours' treatments go together.</summary>
    public bool IsFound => Test.PValue < DependenceFit.TestLevel;

    public override string ToString() =>
        (Sigma is { } sigma ? $"a cluster intercept with σ = {sigma.Rounded()}" : "independent given the covariates")
        + $" (test of σ = 0: likelihood ratio {Test.LikelihoodRatio.Rounded()}, p {Test.PValue.AsPValue()})";
}
