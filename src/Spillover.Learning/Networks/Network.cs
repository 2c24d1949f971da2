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

    /// <summary>The inputs of some rows, row after row.</summary>
    public static float[] InputRows(ScaledFeatures features, int start, int count)
    {
        int width = features.Columns.Length + 1;
        float[] rows = new float[count * width];
        Array.Fill(rows, 1);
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
        return slope * (sum - slope * 0.5f);
    }

    /// <summary>
    /// Each row's output on the link scale, with its hidden units' sums left in <paramref name="sums"/>.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    public void Forward(ReadOnlySpan<float> rows, Span<Vector<float>> sums, Span<double> outputs)
    {
        Span<Vector<float>> weights = Vectors;
        int width = inputs;
        for (int i = 0; i < outputs.Length; i++)
        {
            var x = rows.Slice(i * width, width);
            Vector<float> output = default;
            for (int v = 0; v < RowVectors; v++)
            {
                Vector<float> sum = default;
                for (int f = 0; f < x.Length; f++)
                    sum = Vector.MultiplyAddEstimate(new Vector<float>(x[f]), weights[f * RowVectors + v], sum);
                sums[i * RowVectors + v] = sum;
                output += Activation(sum) * weights[width * RowVectors + v] + weights[(width + 1) * RowVectors + v];
            }
            outputs[i] = Vector.Sum(output);
        }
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
