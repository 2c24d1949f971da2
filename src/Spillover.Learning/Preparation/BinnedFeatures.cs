using System.Runtime.CompilerServices;
using Spillover.Learning.Numerics;

namespace Spillover.Learning.Preparation;

/// <summary>Each feature cut at its quantiles into at most <see cref="MaxBins"/> bins.</summary>
internal sealed class BinnedFeatures
{
    public const int MaxBins = 64;
    private const int QuantileSample = 20_000;

    public BinnedFeatures(ScaledFeatures features)
    {
        int width = features.Columns.Length;
        Edges = new double[width][];
        Centres = new double[width][];
        Columns = new byte[width][];
        ByRow = new byte[features.RowCount * width];
        for (int f = 0; f < width; f++)
        {
            var values = features.Columns[f].AsSpan(0, features.RowCount);
            (Edges[f], Centres[f]) = Cut(values);
            byte[] bins = Columns[f] = Assign(Edges[f], values);
            for (int row = 0; row < bins.Length; row++)
                ByRow[row * width + f] = bins[row];
        }
    }

    /// <summary>By feature, the boundaries between its bins.</summary>
    public double[][] Edges { get; }

    /// <summary>By feature, the median of each bin.</summary>
    public double[][] Centres { get; }

    public byte[][] Columns { get; }

    /// <summary>The same bins, row after row.</summary>
    public byte[] ByRow { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> Row(int row) => ByRow.AsSpan(row * Columns.Length, Columns.Length);

    [MethodImpl(Kernels.Hot)]
    public static byte[] Assign(double[] edges, ReadOnlySpan<double> values)
    {
        Span<double> padded = stackalloc double[MaxBins];
        padded.Fill(double.PositiveInfinity);
        edges.CopyTo(padded);
        byte[] bins = new byte[values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            int bin = 0;
            for (int step = MaxBins / 2; step > 0; step /= 2)
                bin += step * (values[i] > padded[bin + step - 1] ? 1 : 0);
            bins[i] = (byte)bin;
        }
        return bins;
    }

    private static (double[] Edges, double[] Centres) Cut(ReadOnlySpan<double> values)
    {
        // An even sample, with the extremes added so that a rare level still gets its bin.
        int stride = 1 + values.Length / QuantileSample;
        using var scratch = new Scratch();
        Span<double> sorted = scratch.Unset((values.Length + stride - 1) / stride).Span;
        for (int i = 0; i < sorted.Length; i++)
            sorted[i] = values[i * stride];
        int[] order = Ranks.Order(sorted);
        for (int i = 0; i < sorted.Length; i++)
            sorted[i] = values[order[i] * stride];
        foreach (double value in values)
        {
            if (value < sorted[0])
                sorted[0] = value;
            else if (value > sorted[^1])
                sorted[^1] = value;
        }

        int distinct = 1;
        for (int i = 1; i < sorted.Length; i++)
            distinct += sorted[i] != sorted[i - 1] ? 1 : 0;

        List<double> edges = [],
            centres = [];
        int start = 0;
        for (int i = 1; i < sorted.Length && edges.Count < MaxBins - 1; i++)
        {
            int share = distinct <= MaxBins ? 1 : (sorted.Length - start) / (MaxBins - edges.Count);
            if (sorted[i] == sorted[i - 1] || i - start < share)
                continue;
            edges.Add((sorted[i - 1] + sorted[i]) / 2);
            centres.Add(sorted[(start + i - 1) / 2]);
            start = i;
        }
        centres.Add(sorted[(start + sorted.Length - 1) / 2]);
        return ([.. edges], [.. centres]);
    }
}
