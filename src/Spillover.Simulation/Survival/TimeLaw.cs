using MathNet.Numerics;

namespace Spillover.Simulation.Survival;

internal enum TimeFamily
{
    Gamma,
    Weibull,
}

/// <summary>A design's time to an event, or to censoring.</summary>
internal sealed record TimeLaw(TimeFamily Family, DesignFormula Shape, DesignFormula Scale)
{
    public double Draw(double shape, double scale, RandomStream random) =>
        scale
        * (Family == TimeFamily.Gamma ? Gamma(shape, random) : Math.Pow(-Math.Log(random.NextUniform()), 1 / shape));

    public double Risk(double shape, double scale, double horizon) =>
        Family == TimeFamily.Gamma
            ? SpecialFunctions.GammaLowerRegularized(shape, horizon / scale)
            : 1 - Math.Exp(-Math.Pow(horizon / scale, shape));

    public double RestrictedMean(double shape, double scale, double horizon) =>
        Family == TimeFamily.Gamma
            ? horizon * (1 - Risk(shape, scale, horizon)) + shape * scale * Risk(shape + 1, scale, horizon)
            : scale
                * SpecialFunctions.Gamma(1 + 1 / shape)
                * SpecialFunctions.GammaLowerRegularized(1 / shape, Math.Pow(horizon / scale, shape));

    /// <summary>Marsaglia and Tsang's method.</summary>
    private static double Gamma(double shape, RandomStream random)
    {
        if (shape < 1)
            return Gamma(shape + 1, random) * Math.Pow(random.NextUniform(), 1 / shape);

        double centre = shape - 1.0 / 3;
        while (true)
        {
            double normal = random.NextNormal();
            double cube = Math.Pow(1 + normal / Math.Sqrt(9 * centre), 3);
            if (cube > 0 && Math.Log(random.NextUniform()) < normal * normal / 2 + centre * (1 - cube + Math.Log(cube)))
                return centre * cube;
        }
    }
}
