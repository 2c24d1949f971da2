namespace Spillover;

/// <summary>
/// How strong a hidden confounder would have to be, after Chernozhukov, Cinelli, Newey, Sharma and Syrgkanis. One that
/// explains shares y of the residual variance and d of the weights' variance biases the effect by at most √(y d σ² ν² /
/// (1 − d)).
/// </summary>
public sealed record Robustness
{
    /// <summary>The share y = d at which the bound equals the estimate.</summary>
    public required double Value { get; init; }

    /// <summary>The same for the interval's limit nearer to no effect; zero if the interval includes it.</summary>
    public required double IntervalValue { get; init; }

    /// <summary>σ², the average squared residual.</summary>
    public required double ResidualVariance { get; init; }

    /// <summary>ν², the average squared difference between the weights of the effect's two means.</summary>
    public required double WeightVariance { get; init; }

    /// <summary>The share y that the benchmark's covariates explain; null without a benchmark.</summary>
    public double? BenchmarkOutcomeShare { get; init; }

    /// <summary>The share d that they explain.</summary>
    public double? BenchmarkWeightShare { get; init; }

    /// <summary>How far the effect, as a difference, moves when they are left out.</summary>
    public double? BenchmarkShift { get; init; }
}
