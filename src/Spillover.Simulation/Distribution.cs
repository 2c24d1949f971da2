using MathNet.Numerics.Distributions;

namespace Spillover.Simulation;

/// <summary>What a design's expression may come to.</summary>
internal sealed record Requirement(string Description, double Least, double Greatest)
{
    public static Requirement Finite { get; } = new("a finite number", -Limits.Magnitude, Limits.Magnitude);

    public static Requirement Probability { get; } = new("a probability", 0, 1);

    public static Requirement Positive { get; } = new("above zero", double.Epsilon, Limits.Magnitude);

    public static Requirement Spread { get; } = new("zero or more", 0, Limits.Magnitude);
}

/// <summary>
/// A distribution by its quantile function, of a uniform and up to two parameters, so that it serves random and
/// quasi-random draws alike.
/// </summary>
internal sealed record Distribution(
    string Name,
    (string Name, string? Default, Requirement Requirement)[] Parameters,
    Func<double, double, double, double> Quantile
)
{
    public static IReadOnlyList<Distribution> All { get; } =
    [
        new("normal", [("mean", "0", Requirement.Finite), ("sd", "1", Requirement.Spread)], (uniform, mean, sd) =>
            mean + sd * Normal.InvCDF(0, 1, uniform)
        ),
        new("bernoulli", [("probability", null, Requirement.Probability)], (uniform, probability, _) =>
            uniform < probability ? 1 : 0
        ),
        new("uniform", [("min", "0", Requirement.Finite), ("max", "1", Requirement.Finite)], (uniform, min, max) =>
            min + uniform * (max - min)
        ),
        new("poisson", [("mean", null, new Requirement("from 0 to 500", 0, 500))], (uniform, mean, _) =>
            PoissonQuantile(uniform, mean)
        ),
        new("fixed", [("value", null, Requirement.Finite)], (_, value, _) => value),
    ];

    public static int PoissonQuantile(double uniform, double mean)
    {
        int count = 0;
        for (double mass = Math.Exp(-mean); (uniform -= mass) > 0 && mass > 0; mass *= mean / count)
            count++;
        return count;
    }
}
