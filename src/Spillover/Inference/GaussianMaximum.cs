using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.Statistics;
using Spillover.Learning.Numerics;

namespace Spillover.Inference;

/// <summary>
/// Simulates max |Z| for a Gaussian Z with the correlation of some series. Clusters enter only through a Cholesky
/// factor, so the cost is a sum of a term in the clusters and a term in the draws, never their product.
/// </summary>
internal sealed class GaussianMaximum(ulong seed)
{
    private const int Draws = 10_000;

    // Few enough to stay in the nearest cache, and a whole number of vectors.
    private const int DrawsAtOnce = 400;

    // Neighbouring values of a grid are almost collinear, so the factor stops once this little variance is left
    // anywhere.
    private const double Unexplained = 1e-6;

    [ThreadStatic]
    private static double[]? _maxima;

    private readonly ConcurrentDictionary<int, double[]> _normals = new();

    /// <summary>
    /// The quantile, and the chance of exceeding the statistic, for centred series of non-zero variance.
    /// </summary>
    public (double Critical, double Tail) Evaluate(IReadOnlyList<Memory<double>> series, double level, double statistic)
    {
        double pointwise = Student.NormalQuantile(1 - level),
            tail = Student.NormalTail(statistic);
        List<double[]> factor = Factor(series);
        if (factor.Count <= 1)
            return (pointwise, tail);

        double[] maxima = _maxima ??= new double[Draws];
        Array.Clear(maxima);
        using var scratch = new Scratch();
        Span<double> values = scratch.Unset(DrawsAtOnce).Span;
        double[][] normals = Array.ConvertAll(Kernels.Sequence(factor.Count), k => _normals.GetOrAdd(k, Normals));
        for (int first = 0; first < Draws; first += DrawsAtOnce)
        {
            for (int point = 0; point < series.Count; point++)
            {
                values.Clear();
                for (int k = 0; k < factor.Count; k++)
                    Kernels.AddScaled(values, factor[k][point], normals[k].AsSpan(first));
                RaiseToMagnitudes(maxima.AsSpan(first, DrawsAtOnce), values);
            }
        }

        // The truth lies between one point's answer and Bonferroni's, which also carry the far tail that no draw
        // reaches.
        double simulatedTail = (CountAbove(maxima, statistic) + 1.0) / (Draws + 1);
        double critical = ArrayStatistics.OrderStatisticInplace(maxima, (int)Math.Ceiling(level * Draws));
        return (
            Math.Clamp(critical, pointwise, Student.NormalQuantile((1 - level) / series.Count)),
            Math.Clamp(simulatedTail, tail, Math.Min(1, tail * series.Count))
        );
    }

    /// <summary>
    /// The columns of a pivoted Cholesky factor of the correlation. Only the pivots' correlations are ever computed.
    /// </summary>
    private static List<double[]> Factor(IReadOnlyList<Memory<double>> series)
    {
        List<double[]> factor = [];
        double[] norms = new double[series.Count],
            left = new double[series.Count];
        for (int point = 0; point < norms.Length; point++)
            (norms[point], left[point]) = (Math.Sqrt(Kernels.Dot(series[point].Span, series[point].Span)), 1);
        int pivot = 0;
        while (factor.Count < norms.Length && left[pivot] > Unexplained)
        {
            double[] column = new double[norms.Length];
            for (int point = 0; point < column.Length; point++)
                column[point] = Kernels.Dot(series[point].Span, series[pivot].Span) / norms[point] / norms[pivot];
            foreach (double[] earlier in factor)
                Kernels.AddScaled(column, -earlier[pivot], earlier);
            double root = Math.Sqrt(left[pivot]);
            for (int point = 0; point < column.Length; point++)
                left[point] -= Math.Pow(column[point] /= root, 2);
            factor.Add(column);
            for (int point = 0; point < column.Length; point++)
                pivot = left[point] > left[pivot] ? point : pivot;
        }
        return factor;
    }

    [MethodImpl(Kernels.Hot)]
    private static void RaiseToMagnitudes(Span<double> maxima, ReadOnlySpan<double> values)
    {
        var largest = maxima.Vectors();
        var candidates = values.Vectors();
        for (int v = 0; v < largest.Length; v++)
            largest[v] = Vector.MaxNative(largest[v], Vector.Abs(candidates[v]));
    }

    private static int CountAbove(double[] values, double bound)
    {
        int count = 0;
        foreach (double value in values)
            count += value >= bound ? 1 : 0;
        return count;
    }

    private double[] Normals(int dimension)
    {
        var random = new RandomStream(RandomStream.Derive(seed, "bands", dimension));
        double[] normals = new double[Draws];
        for (int draw = 0; draw < Draws; draw++)
            normals[draw] = random.NextNormal();
        return normals;
    }
}
