using Spillover.Learning.Numerics;
using Spillover.Learning.Preparation;

namespace Spillover.Learning.Linear;

/// <summary>
/// Coefficients that minimise deviance plus a ridge penalty, with the last quadratic approximation made.
/// </summary>
internal sealed record NewtonFit(Term[] Terms, double[] Coefficients, NormalEquations Equations)
{
    // Under separation the likelihood has no maximum; by then the fitted probabilities are 0 and 1 to ten digits.
    private const int MaxIterations = 30;

    /// <summary>
    /// Stops when a step promises less deviance than <paramref name="tolerance"/>. The first term is the intercept.
    /// </summary>
    public static NewtonFit Solve(
        PreparedData data,
        Split split,
        Term[] terms,
        double[] ridge,
        double tolerance,
        double[]? start = null
    )
    {
        double[] current = start ?? [data.Intercept(split), .. new double[terms.Length - 1]];
        var equations = new NormalEquations(data, split, terms, current);
        for (int iteration = 0; iteration < MaxIterations; iteration++)
        {
            double[] slope = [.. equations.Score];
            for (int t = 0; t < slope.Length; t++)
                slope[t] -= ridge[t] * current[t];
            using var factor = new Cholesky(equations.Information, terms.Length, ridge);
            double[] step = factor.Solve(slope);
            if (!data.IsBinary || Kernels.Dot(step, slope) < tolerance)
                return new NewtonFit(terms, Moved(current, step, 1), equations);

            double objective = equations.Deviance + Penalty(current, ridge);
            for (double fraction = 1; ; fraction /= 4)
            {
                if (fraction < 1e-5)
                    return new NewtonFit(terms, current, equations);
                double[] trial = Moved(current, step, fraction);
                var there = new NormalEquations(data, split, terms, trial);
                if (there.Deviance + Penalty(trial, ridge) <= objective * (1 + 1e-12))
                {
                    current = trial;
                    equations = there;
                    break;
                }
            }
        }
        return new NewtonFit(terms, current, equations);
    }

    public TermModel ToModel(PreparedData data) => new(Terms, Coefficients, data.IsBinary);

    private static double[] Moved(double[] from, double[] step, double fraction)
    {
        double[] moved = [.. from];
        Kernels.AddScaled(moved, fraction, step);
        return moved;
    }

    private static double Penalty(double[] coefficients, double[] ridge)
    {
        double sum = 0;
        for (int t = 0; t < ridge.Length; t++)
            sum += ridge[t] * coefficients[t] * coefficients[t];
        return sum;
    }
}
