using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Spillover.Learning.Numerics;
using Spillover.Learning.Preparation;

namespace Spillover.Learning.Networks;

/// <summary>
/// One hidden layer of rectifiers with a rounded corner. Weights lie in rows of <see cref="Hidden"/>: one for each
/// input (the last input is the constant 1), then the output weights, then a row whose sum is the output's bias.
/// </summary>
internal sealed class Network(int inputs)
{
    public const int Hidden = 16;

    // Standardised inputs are cut off here, so that one outlier cannot steer a gradient step.
    private const double InputLimit = 6;

    public static int RowVectors => Hidden / Vector<float>.Count;

    public int Inputs => inputs;

    public float[] Weights { get; } = new float[(inputs + 2) * Hidden];

    public Span<Vector<float>> Vectors => MemoryMarshal.Cast<float, Vector<float>>(Weights.AsSpan());

    public static float Input(double standardised) => (float)Math.Clamp(standardised, -InputLimit, InputLimit);

    /// <summary>
    /// The inputs of some rows, row after row, and room to read a vector past the last. The array is the shared pool's.
    /// </summary>
    public static float[] InputRows(ScaledFeatures features, int start, int count)
    {
        int width = features.Columns.Length + 1;
        int length = count * width + Vector<float>.Count;
        float[] rows = ArrayPool<float>.Shared.Rent(length);
        rows.AsSpan(0, length).Fill(1);
        for (int f = 0; f < width - 1; f++)
        {
            for (int i = 0; i < count; i++)
                rows[i * width + f] = Input(features.Columns[f][start + i]);
        }
        return rows;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Slope(Vector<float> sum) =>
        Vector.MinNative(Vector.MaxNative(sum, Vector<float>.Zero), Vector<float>.One);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Activation(Vector<float> sum)
    {
        var slope = Slope(sum);
        return slope * Vector.MultiplyAddEstimate(slope, new Vector<float>(-0.5f), sum);
    }

    /// <summary>
    /// Each row's output on the link scale, with its hidden units' sums left in <paramref name="sums"/>.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    public void Forward(ReadOnlySpan<float> rows, Span<Vector<float>> sums, Span<double> outputs)
    {
        // Rows go in pairs, which share each load of the weights. An odd row pairs with itself.
        ref float input = ref MemoryMarshal.GetReference(rows[..(outputs.Length * inputs)]);
        ref Vector<float> sum = ref MemoryMarshal.GetReference(sums[..(outputs.Length * RowVectors)]);
        float bias = 0;
        foreach (Vector<float> part in Vectors[^RowVectors..])
            bias += Vector.Sum(part);
        for (int i = 0; i < outputs.Length; i += 2)
        {
            int other = Math.Min(i + 1, outputs.Length - 1);
            var (first, second) = ForwardPair(ref input, ref sum, i, other);
            outputs[i] = first + bias;
            outputs[other] = second + bias;
        }
    }

    // The caller has checked the rows and sums, and every input has its weights, so nothing here needs a bounds check.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (float First, float Second) ForwardPair(ref float rows, ref Vector<float> sums, nint first, nint second)
    {
        nint width = inputs;
        ref float x = ref Unsafe.Add(ref rows, first * width);
        ref float y = ref Unsafe.Add(ref rows, second * width);
        Vector<float> xOutput = default;
        Vector<float> yOutput = default;
        for (int v = 0; v < RowVectors; v += 2)
        {
            ref Vector<float> weights = ref Unsafe.As<float, Vector<float>>(ref Weights[v * Vector<float>.Count]);
            Vector<float> xLow = default,
                xHigh = default,
                yLow = default,
                yHigh = default;
            for (nint f = 0; f < width; f++)
            {
                Vector<float> low = weights;
                Vector<float> high = Unsafe.Add(ref weights, 1);
                Vector<float> xInput = new(Unsafe.Add(ref x, f));
                Vector<float> yInput = new(Unsafe.Add(ref y, f));
                xLow = Vector.MultiplyAddEstimate(xInput, low, xLow);
                xHigh = Vector.MultiplyAddEstimate(xInput, high, xHigh);
                yLow = Vector.MultiplyAddEstimate(yInput, low, yLow);
                yHigh = Vector.MultiplyAddEstimate(yInput, high, yHigh);
                weights = ref Unsafe.Add(ref weights, RowVectors);
            }
            Unsafe.Add(ref sums, first * RowVectors + v) = xLow;
            Unsafe.Add(ref sums, first * RowVectors + v + 1) = xHigh;
            Unsafe.Add(ref sums, second * RowVectors + v) = yLow;
            Unsafe.Add(ref sums, second * RowVectors + v + 1) = yHigh;
            // Past the last input's weights lie the output's.
            xOutput += Activation(xLow) * weights + Activation(xHigh) * Unsafe.Add(ref weights, 1);
            yOutput += Activation(yLow) * weights + Activation(yHigh) * Unsafe.Add(ref weights, 1);
        }
        return (Vector.Sum(xOutput), Vector.Sum(yOutput));
    }

    public void Predict(ReadOnlySpan<float> rows, Span<double> outputs)
    {
        const int Batch = 128;
        Span<Vector<float>> sums = stackalloc Vector<float>[Batch * RowVectors];
        for (int start = 0; start < outputs.Length; start += Batch)
            Forward(rows[(start * inputs)..], sums, outputs.Slice(start, Math.Min(Batch, outputs.Length - start)));
    }

    /// <summary>
    /// Adds one row's outputs over a grid of its first two inputs, given its hidden sums with both at zero.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    public void AddSweep(ReadOnlySpan<Vector<float>> sums, float[] first, float[] second, Span<double> outputs)
    {
        Span<Vector<float>> weights = Vectors;
        var top = weights.Slice(inputs * RowVectors, 2 * RowVectors);
        int cell = 0;
        foreach (float a in first)
        {
            foreach (float b in second)
            {
                Vector<float> output = default;
                for (int v = 0; v < RowVectors; v++)
                {
                    output +=
                        Activation(sums[v] + weights[v] * a + weights[RowVectors + v] * b) * top[v]
                        + top[RowVectors + v];
                }

                outputs[cell++] += Vector.Sum(output);
            }
        }
    }
}
