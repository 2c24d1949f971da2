using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Spillover.Learning.Numerics;

namespace Spillover.Learning.Preparation;

/// <summary>Each feature cut at its quantiles into at most <see cref="MaxBins"/> bins.</summary>
internal sealed class BinnedFeatures
{
    public const int MaxBins = 64;
    private const int QuantileSample = 20_000;

    // So many edges are compared with a value at once, and so many runs of them make up all the bins.
    private const int Run = 8;

    private readonly int _rows;

    public BinnedFeatures(ScaledFeatures features)
    {
        int width = features.Columns.Length;
        Edges = new double[width][];
        Centres = new double[width][];
        Columns = new byte[width][];
        _rows = features.RowCount;
        for (int f = 0; f < width; f++)
        {
            var values = features.Columns[f].AsSpan(0, features.RowCount);
            (Edges[f], Centres[f]) = Cut(values);
            Columns[f] = Assign(Edges[f], values);
        }
    }

    /// <summary>By feature, the boundaries between its bins.</summary>
    public double[][] Edges { get; }

    /// <summary>By feature, the median of each bin.</summary>
    public double[][] Centres { get; }

    public byte[][] Columns { get; }

    public FeatureBundles Bundles =>
        field ??= new(Columns, Array.ConvertAll(Centres, centres => centres.Length), _rows);

    [MethodImpl(Kernels.Hot)]
    public static byte[] Assign(double[] edges, ReadOnlySpan<double> values)
    {
        Span<double> padded = stackalloc double[MaxBins];
        padded.Fill(double.PositiveInfinity);
        edges.CopyTo(padded);
        byte[] bins = GC.AllocateUninitializedArray<byte>(values.Length);
        if (edges.Length <= Run)
        {
            for (int i = 0; i < values.Length; i++)
                bins[i] = (byte)CountBelow(values[i], in padded[0]);
            return bins;
        }

        Span<double> lastOfEach = stackalloc double[Run];
        for (int run = 0; run < Run; run++)
            lastOfEach[run] = padded[run * Run + Run - 1];
        for (int i = 0; i < values.Length; i++)
        {
            int first = Run * CountBelow(values[i], in lastOfEach[0]);
            bins[i] = (byte)(first + CountBelow(values[i], in padded[first]));
        }

        return bins;
    }

    /// <summary>Among the run of edges that starts here.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int CountBelow(double value, in double edges)
    {
        var own = Vector256.Create(value);
        uint low = Vector256.GreaterThan(own, Vector256.LoadUnsafe(in edges)).ExtractMostSignificantBits();
        uint high = Vector256.GreaterThan(own, Vector256.LoadUnsafe(in edges, Run / 2)).ExtractMostSignificantBits();
        return BitOperations.PopCount((high << (Run / 2)) | low);
    }

    private static (double[] Edges, double[] Centres) Cut(ReadOnlySpan<double> values)
    {
        // An even sample, with the extremes added so that a rare level still gets its bin.
        int stride = 1 + values.Length / QuantileSample;
        using var scratch = new Scratch();
        Span<double> sorted = scratch.Unset((values.Length + stride - 1) / stride).Span;
        for (int i = 0; i < sorted.Length; i++)
            sorted[i] = values[i * stride];
        Ranks.Sort(sorted);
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
