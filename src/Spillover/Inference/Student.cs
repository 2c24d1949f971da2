using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace Spillover.Inference;

/// <summary>The law of an estimate over its standard error: Student's t, times a factor for small samples.</summary>
internal readonly record struct Student(double DegreesOfFreedom, double SmallSampleFactor)
{
    public static double NormalQuantile(double tail) => Math.Sqrt(2) * SpecialFunctions.ErfcInv(tail);

    public static double NormalTail(double z) => SpecialFunctions.Erfc(Math.Abs(z) / Math.Sqrt(2));

    /// <summary>
    /// (Σd²)²/Σd⁴ counts the deviations that carry the variance. Among hundreds, one that stands out would bring that to
    /// two, though it can hardly make a ratio large; so a quarter of the milder count (Σ|d|)²/Σd² is a floor.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    public static double EffectiveDegreesOfFreedom(ReadOnlySpan<double> deviations, double error)
    {
        double magnitudes = 0;
        double fourths = 0;
        double inverse = 1 / error;
        foreach (double deviation in deviations)
        {
            double share = deviation * inverse;
            magnitudes += Math.Abs(share);
            fourths += share * share * (share * share);
        }
        return Math.Max(2, Math.Max(1 / fourths, magnitudes * magnitudes / 4));
    }

    /// <summary>The chance of a ratio this far from zero, either way.</summary>
    public double Tail(double ratio) =>
        SpecialFunctions.BetaRegularized(
            DegreesOfFreedom / 2,
            0.5,
            DegreesOfFreedom / (DegreesOfFreedom + Math.Pow(ratio / SmallSampleFactor, 2))
        );

    /// <summary>
    /// The ratio with this tail, by Newton's method on logarithms, in which the tail is concave. MathNet's StudentT.InvCDF
    /// takes 4.5 times as long, and every row needs two quantiles.
    /// </summary>
    public double Quantile(double tail)
    {
        double normal = NormalQuantile(tail);
        double t = normal * (1 + (normal * normal + 1) / (4 * DegreesOfFreedom));
        double step = 1;
        for (int iteration = 0; iteration < 50 && Math.Abs(step) > 1e-7; iteration++)
        {
            double here = Tail(t * SmallSampleFactor);
            step = Math.Log(here / tail) * here / (2 * t * Density(t));
            t *= Math.Exp(step);
        }
        return t * SmallSampleFactor;
    }

    /// <summary>
    /// The normal score with the same tail, on which estimates with different degrees of freedom can be compared.
    /// </summary>
    public double NormalScore(double ratio) => NormalQuantile(Math.Max(Tail(ratio), 1e-300));

    private double Density(double t) =>
        Math.Exp(
            -SpecialFunctions.BetaLn(DegreesOfFreedom / 2, 0.5)
                - (DegreesOfFreedom + 1) / 2 * Math.Log(1 + t * t / DegreesOfFreedom)
        ) / Math.Sqrt(DegreesOfFreedom);
}
