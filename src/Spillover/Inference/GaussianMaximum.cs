using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.Statistics;

namespace Spillover.Inference;

/// <summary>
/// Simulates max |Z| for a Gaussian Z with the correlation of some series. Clusters enter only through a Cholesky
/// factor, so the cost is a sum of a term in the clusters and a term in the draws, never their product.
/// </summary>
internal sealed class GaussianMaximum(ulong seed)
{
    private const int Draws = 10_000;

    // Sums over the factor are held in so many registers.
    private const int VectorsAtOnce = 4;

    // Neighbouring values of a grid are almost collinear, so the factor stops once this little variance is left
    // anywhere.
    private const double Unexplained = 1e-6;

    [ThreadStatic]
    private static double[]? _maxima;

    private readonly ConcurrentDictionary<int, Lazy<double[]>> _normals = new();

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
        double[][] normals = Array.ConvertAll(Kernels.Sequence(factor.Count), k =>
            _normals.GetOrAdd(k, _ => new(() => Normals(k))).Value
        );
        FindMaxima(maxima, [.. series.Select((_, point) => Loadings(factor, point))], normals);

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
        double[]?[] correlations = new double[]?[series.Count];
        double[] norms = new double[series.Count],
            left = new double[series.Count];
        for (int point = 0; point < norms.Length; point++)
            (norms[point], left[point]) = (Math.Sqrt(Kernels.Dot(series[point].Span, series[point].Span)), 1);
        int pivot = 0;
        while (factor.Count < norms.Length && left[pivot] > Unexplained)
        {
            double[] column = new double[norms.Length];
            for (int point = 0; point < column.Length; point++)
            {
                column[point] = correlations[point]?[pivot]
                    ?? Kernels.Dot(series[point].Span, series[pivot].Span) / norms[point] / norms[pivot];
            }

            correlations[pivot] = [.. column];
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

    /// <summary>A point's row of the factor, without the columns after its own pivot, which hold only rounding.</summary>
    private static double[] Loadings(List<double[]> factor, int point) =>
        [
            .. factor
                .Take(1 + factor.FindLastIndex(column => Math.Abs(column[point]) > 1e-12))
                .Select(column => column[point]),
        ];

    [MethodImpl(Kernels.Hot)]
    private static void FindMaxima(Span<double> maxima, double[][] loadings, double[][] normals)
    {
        using var scratch = new Scratch();
        var block = scratch.Unset(normals.Length * VectorsAtOnce * Vector<double>.Count).Span.Vectors();
        var largest = maxima.Vectors();
        for (int next = 0; next < largest.Length; next += VectorsAtOnce)
        {
            // Wide vectors leave a last block that overlaps the one before, which changes no maximum.
            int first = Math.Min(next, largest.Length - VectorsAtOnce);
            for (int k = 0; k < normals.Length; k++)
                normals[k].AsSpan().Vectors().Slice(first, VectorsAtOnce).CopyTo(block[(k * VectorsAtOnce)..]);
            foreach (double[] own in loadings)
                RaiseToMagnitudes(largest.Slice(first, VectorsAtOnce), own, block);
        }
    }

    [MethodImpl(Kernels.Hot)]
    private static void RaiseToMagnitudes(
        Span<Vector<double>> largest,
        double[] loadings,
        ReadOnlySpan<Vector<double>> block
    )
    {
        Vector<double> first = default;
        Vector<double> second = default;
        Vector<double> third = default;
        Vector<double> fourth = default;
        for (int k = 0; k < loadings.Length; k++)
        {
            var loading = new Vector<double>(loadings[k]);
            var draws = block.Slice(k * VectorsAtOnce, VectorsAtOnce);
            first += loading * draws[0];
            second += loading * draws[1];
            third += loading * draws[2];
            fourth += loading * draws[3];
        }

        largest[0] = Vector.MaxNative(largest[0], Vector.Abs(first));
        largest[1] = Vector.MaxNative(largest[1], Vector.Abs(second));
        largest[2] = Vector.MaxNative(largest[2], Vector.Abs(third));
        largest[3] = Vector.MaxNative(largest[3], Vector.Abs(fourth));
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
        random.FillNormal(normals);
        return normals;
    }
}
