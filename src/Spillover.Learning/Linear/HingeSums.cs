using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Spillover.Learning.Numerics;
using Spillover.Learning.Preparation;

namespace Spillover.Learning.Linear;

/// <summary>
/// Sums of four values over some rows, by feature and bin. A feature's first bin is under every knot, so its sum is not
/// kept. All the parents of one search take turns with it.
/// </summary>
internal sealed class HingeSums
{
    public const int Lanes = 4;
    private const int Codes = FeatureBundles.MaxCodes;

    private readonly FeatureBundles _bundles;
    private readonly int[] _dataRows;
    private readonly Memory<double> _byCode;
    private readonly Memory<double> _byCell;

    public HingeSums(BinnedFeatures bins, int[] dataRows, Scratch scratch)
    {
        _bundles = bins.Bundles;
        _dataRows = dataRows;
        Centres = bins.Centres;
        Starts = new int[Centres.Length + 1];
        for (int feature = 0; feature < Centres.Length; feature++)
            Starts[feature + 1] = Starts[feature] + Centres[feature].Length;
        _byCode = scratch.Unset(Lanes * Codes * _bundles.Count);
        _byCell = scratch.Unset(Lanes * Starts[^1]);
    }

    /// <summary>By feature, those of its bins.</summary>
    public double[][] Centres { get; }

    /// <summary>Each feature's first cell, and then the number of cells.</summary>
    public int[] Starts { get; }

    public Span<Vector256<double>> Cells => MemoryMarshal.Cast<double, Vector256<double>>(_byCell.Span);

    private Span<Vector256<double>> ByCode => MemoryMarshal.Cast<double, Vector256<double>>(_byCode.Span);

    /// <summary>Leaves in the cells the values' squares and their number, at these places.</summary>
    [MethodImpl(Kernels.Hot)]
    public void Count(ReadOnlySpan<int> places, ReadOnlySpan<double> values)
    {
        var byCode = ByCode;
        byCode.Clear();
        ReadOnlySpan<byte> codes = _bundles.ByRow;
        int width = _bundles.Count;
        foreach (int i in places)
            Add(byCode, codes.Slice(_dataRows[i] * width, width), Vector256.Create(values[i] * values[i], 1, 0, 0));
        Unbundle();
    }

    /// <summary>Leaves in the cells the inner products of four vectors with the values times each hinge.</summary>
    [MethodImpl(Kernels.Hot)]
    public void Project(ReadOnlySpan<int> places, ReadOnlySpan<double> values, ReadOnlySpan<Memory<double>> vectors)
    {
        var byCode = ByCode;
        byCode.Clear();
        ReadOnlySpan<byte> codes = _bundles.ByRow;
        int width = _bundles.Count;
        int[] dataRows = _dataRows;
        ReadOnlySpan<double> first = vectors[0].Span[..values.Length];
        ReadOnlySpan<double> second = vectors[1].Span[..values.Length];
        ReadOnlySpan<double> third = vectors[2].Span[..values.Length];
        ReadOnlySpan<double> fourth = vectors[3].Span[..values.Length];
        foreach (int i in places)
        {
            var lanes = values[i] * Vector256.Create(first[i], second[i], third[i], fourth[i]);
            Add(byCode, codes.Slice(dataRows[i] * width, width), lanes);
        }

        Unbundle();
        SumAboveKnots();
    }

    // There is a whole run of codes for every bundle, so the sums need no bounds check.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(Span<Vector256<double>> sums, ReadOnlySpan<byte> codes, Vector256<double> lanes)
    {
        ref Vector256<double> run = ref MemoryMarshal.GetReference(sums);
        foreach (byte code in codes)
        {
            Unsafe.Add(ref run, code) += lanes;
            run = ref Unsafe.Add(ref run, Codes);
        }
    }

    [MethodImpl(Kernels.Hot)]
    private void Unbundle()
    {
        var byCode = ByCode;
        var cells = Cells;
        for (int feature = 0; feature < Centres.Length; feature++)
        {
            var own = cells.Slice(Starts[feature], Centres[feature].Length);
            var run = byCode[(_bundles.BundleOf[feature] * Codes)..];
            if (_bundles.Raised(feature) is not { } raised)
            {
                run[..own.Length].CopyTo(own);
                continue;
            }

            own.Clear();
            foreach (var (code, bin) in raised)
                own[bin] += run[code];
        }
    }

    [MethodImpl(Kernels.Hot)]
    private void SumAboveKnots()
    {
        var cells = Cells;
        for (int feature = 0; feature < Centres.Length; feature++)
        {
            double[] x = Centres[feature];
            var own = cells.Slice(Starts[feature], x.Length);
            Vector256<double> total = default;
            Vector256<double> moment = default;
            for (int k = x.Length - 1; k >= 0; k--)
            {
                var here = own[k];
                own[k] = moment - total * x[k];
                total += here;
                moment += here * x[k];
            }
        }
    }
}
