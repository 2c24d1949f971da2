using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Spillover.Learning.Numerics;

/// <summary>
/// The few vector loops that everything else is built from, on portable vectors. TensorPrimitives has them too, and
/// once warm its products take 0.5 to 0.95 of our time on 256 values or more. But its first 20,000 calls took seven
/// times ours, which is most of a short run of the .NET tool, and its other order of rounding would move the learners.
/// </summary>
internal static class Kernels
{
    /// <summary>
    /// For inner loops: compiled fully at first use, since a short run is over before tiering would get to them.
    /// </summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector<double>> Vectors(this Span<double> values) =>
        MemoryMarshal.Cast<double, Vector<double>>(values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<Vector<double>> Vectors(this ReadOnlySpan<double> values) =>
        MemoryMarshal.Cast<double, Vector<double>>(values);

    [MethodImpl(Hot)]
    public static void Scale(Span<double> values, double factor)
    {
        var vectors = values.Vectors();
        foreach (ref var vector in vectors)
            vector *= factor;
        foreach (ref double value in values[(vectors.Length * Vector<double>.Count)..])
            value *= factor;
    }

    [MethodImpl(Hot)]
    public static void SquareRoot(Span<double> values)
    {
        var vectors = values.Vectors();
        foreach (ref var vector in vectors)
            vector = Vector.SquareRoot(vector);
        foreach (ref double value in values[(vectors.Length * Vector<double>.Count)..])
            value = Math.Sqrt(value);
    }

    /// <summary>target = left × right, value by value.</summary>
    [MethodImpl(Hot)]
    public static void Multiply(Span<double> target, ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        var products = target.Vectors();
        var x = left.Vectors()[..products.Length];
        var y = right.Vectors()[..products.Length];
        for (int v = 0; v < products.Length; v++)
            products[v] = x[v] * y[v];
        for (int i = products.Length * Vector<double>.Count; i < target.Length; i++)
            target[i] = left[i] * right[i];
    }

    [MethodImpl(Hot)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        var x = left.Vectors();
        var y = right.Vectors()[..x.Length];
        Vector<double> even = default,
            odd = default;
        int v = 0;
        for (; v + 1 < x.Length; v += 2)
        {
            even = Vector.MultiplyAddEstimate(x[v], y[v], even);
            odd = Vector.MultiplyAddEstimate(x[v + 1], y[v + 1], odd);
        }
        double sum = Vector.Sum(even + odd);
        for (int i = v * Vector<double>.Count; i < left.Length; i++)
            sum += left[i] * right[i];
        return sum;
    }

    /// <summary>target += factor × source.</summary>
    [MethodImpl(Hot)]
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        var y = target.Vectors();
        var x = source.Vectors()[..y.Length];
        var scale = new Vector<double>(factor);
        for (int v = 0; v < y.Length; v++)
            y[v] += scale * x[v];
        for (int i = y.Length * Vector<double>.Count; i < target.Length; i++)
            target[i] += factor * source[i];
    }

    /// <summary>
    /// Turns log odds into probabilities, in place. A value's result does not depend on its position.
    /// </summary>
    [MethodImpl(Hot)]
    public static void Expit(Span<double> values)
    {
        var vectors = values.Vectors();
        ExpitVectors(vectors);
        var tail = values[(vectors.Length * Vector<double>.Count)..];
        if (tail.IsEmpty)
            return;
        Vector<double> last = default;
        var lanes = MemoryMarshal.Cast<Vector<double>, double>(new Span<Vector<double>>(ref last));
        tail.CopyTo(lanes);
        ExpitVectors(new Span<Vector<double>>(ref last));
        lanes[..tail.Length].CopyTo(tail);
    }

    public static double Expit(double logOdds) => 1 / (1 + Math.Exp(-logOdds));

    public static double Logit(double probability) => Math.Log(probability / (1 - probability));

    public static double Sum(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (double value in values)
            sum += value;
        return sum;
    }

    public static int[] Sequence(int count)
    {
        int[] sequence = new int[count];
        Sequence(sequence, 0);
        return sequence;
    }

    [MethodImpl(Hot)]
    public static void Sequence(Span<int> values, int first)
    {
        int i = 0;
        for (; i <= values.Length - Vector<int>.Count; i += Vector<int>.Count)
            Vector.CreateSequence(first + i, 1).CopyTo(values[i..]);
        for (; i < values.Length; i++)
            values[i] = first + i;
    }

    [MethodImpl(Hot)]
    private static void ExpitVectors(Span<Vector<double>> values)
    {
        var limit = new Vector<double>(700);
        for (int v = 0; v < values.Length; v++)
        {
            values[v] =
                Vector<double>.One
                / (Vector<double>.One + Exponential.Of(Vector.ClampNative(-values[v], -limit, limit)));
        }
    }

    /// <summary>The products of all pairs of columns, in blocks of rows that stay in cache.</summary>
    public static double[] Gram(IReadOnlyList<double[]> columns)
    {
        const int BlockRows = 1024;
        int count = columns.Count;
        double[] gram = new double[count * count];
        for (int start = 0; count > 0 && start < columns[0].Length; start += BlockRows)
        {
            int length = Math.Min(BlockRows, columns[0].Length - start);
            for (int first = 0; first < count; first++)
            {
                for (int second = 0; second <= first; second++)
                {
                    gram[first * count + second] += Dot(
                        columns[first].AsSpan(start, length),
                        columns[second].AsSpan(start)
                    );
                    gram[second * count + first] = gram[first * count + second];
                }
            }
        }

        return gram;
    }
}
