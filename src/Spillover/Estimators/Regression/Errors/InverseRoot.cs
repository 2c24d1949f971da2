using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;

namespace Spillover.Estimators.Regression.Errors;

/// <summary>
/// Multiplies a vector by the inverse root of a PSU's G, leaving out the directions in which G
/// is zero.
/// </summary>
internal sealed class InverseRoot(PsuLeverage leverage)
{
    private const double Precision = 1e-11;
    private const double SlowestShrinking = 0.6;
    private const double ZeroEigenvalue = 1e-10;

    private readonly double[] _sum = new double[leverage.Largest];
    private readonly double[] _power = new double[leverage.Largest];
    private readonly double[] _next = new double[leverage.Largest];

    public void Multiply(Span<double> values)
    {
        double norm = Math.Sqrt(Kernels.Dot(values, values));
        if (norm > 0 && !TryBySeries(values, norm))
            ByLanczos(values, norm);
    }

    /// <summary>
    /// A PSU seldom has much leverage, and a few terms of the binomial series are then enough.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    private bool TryBySeries(Span<double> values, double norm)
    {
        Span<double> sum = _sum.AsSpan(0, values.Length);
        Span<double> power = _power.AsSpan(0, values.Length);
        Span<double> next = _next.AsSpan(0, values.Length);
        values.CopyTo(sum);
        values.CopyTo(power);
        double size = norm;
        double coefficient = 1;
        for (int term = 1; ; term++)
        {
            leverage.Apply(power, next);
            double shrinking = Math.Sqrt(Kernels.Dot(next, next)) / size;
            if (shrinking > SlowestShrinking)
                return false;
            size *= shrinking;
            coefficient *= 1 - 0.5 / term;
            Kernels.AddScaled(sum, coefficient, next);
            if (!(size * (term > 1 ? shrinking : 1) > Precision * norm))
                break;
            next.CopyTo(power);
        }

        sum.CopyTo(values);
        return true;
    }

    /// <summary>
    /// G differs from the identity in few directions, so the space that it spans from one vector is
    /// small.
    /// </summary>
    private void ByLanczos(Span<double> values, double norm)
    {
        List<double[]> directions = [values.ToArray()];
        Kernels.Scale(directions[0], 1 / norm);
        List<double> diagonal = [];
        List<double> beside = [];
        double[] weights = [];
        while (true)
        {
            double[] next = new double[values.Length];
            leverage.Apply(directions[^1], next);
            diagonal.Add(Kernels.Dot(next, directions[^1]));
            foreach (double[] direction in directions.Concat(directions))
                Kernels.AddScaled(next, -Kernels.Dot(next, direction), direction);
            beside.Add(Math.Sqrt(Kernels.Dot(next, next)));
            bool isComplete = !(beside[^1] > Precision) || directions.Count == values.Length;
            if (isComplete || directions.Count % 8 == 0)
            {
                double[] earlier = weights;
                weights = Weights(diagonal, beside);
                if (
                    isComplete
                    || weights.Select((weight, place) => Math.Abs(weight - earlier.ElementAtOrDefault(place))).Max()
                        < 100 * Precision
                )
                {
                    break;
                }
            }

            Kernels.Scale(next, 1 / beside[^1]);
            directions.Add(next);
        }

        values.Clear();
        foreach (var (direction, weight) in directions.Zip(weights))
            Kernels.AddScaled(values, norm * weight, direction);
    }

    /// <summary>
    /// The first column of the inverse root of the identity less this tridiagonal matrix.
    /// </summary>
    private static double[] Weights(List<double> diagonal, List<double> beside)
    {
        var eigen = Matrix<double>
            .Build.Dense(diagonal.Count, diagonal.Count, (row, column) => row == column ? 1 - diagonal[row]
                : Math.Abs(row - column) == 1 ? -beside[Math.Min(row, column)]
                : 0)
            .Evd(Symmetricity.Symmetric);
        double[] weights = new double[diagonal.Count];
        for (int place = 0; place < weights.Length; place++)
        {
            if (eigen.EigenValues[place].Real is > ZeroEigenvalue and var value)
            {
                Kernels.AddScaled(
                    weights,
                    eigen.EigenVectors[0, place] / Math.Sqrt(value),
                    eigen.EigenVectors.Column(place).AsArray()
                );
            }
        }

        return weights;
    }
}
