using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Spillover.Learning.Numerics;
using Spillover.Learning.Preparation;

namespace Spillover.Learning.Trees;

/// <summary>Adds up some rows' tallies by feature and bin.</summary>
internal sealed class HistogramFiller(BinnedFeatures bins)
{
    private const int Bins = BinnedFeatures.MaxBins;
    private const int MostAtOnce = 5;

    // With fewer rows, taking the bundles apart costs more than they save.
    private const int FewestForBundles = 100;

    private readonly FeatureBundles _bundles = bins.Bundles;
    private readonly byte[][] _columns = new byte[bins.Columns.Length][];
    private readonly int[] _placeOfBundle = new int[bins.Bundles.Count];
    private readonly long[] _byCode = new long[bins.Bundles.Count * Bins];

    /// <summary>For as many of the first features as the histogram has room for. The total is that of the rows.</summary>
    [MethodImpl(Kernels.Hot)]
    public void Fill(long[] histogram, int[] features, long[] targets, ReadOnlySpan<int> rows, long total)
    {
        ReadOnlySpan<int> tried = features.AsSpan(0, histogram.Length / Bins);
        if (rows.Length >= FewestForBundles && ChooseBundles(tried) is var count && count < tried.Length)
        {
            FillColumns(_byCode, _columns.AsSpan(0, count), targets, rows);
            for (int slot = 0; slot < tried.Length; slot++)
                Unbundle(histogram.AsSpan(slot * Bins, Bins), tried[slot], total);
            return;
        }

        for (int slot = 0; slot < tried.Length; slot++)
            _columns[slot] = bins.Columns[tried[slot]];
        FillColumns(histogram, _columns.AsSpan(0, tried.Length), targets, rows);
    }

    private static void FillColumns(
        Span<long> cells,
        ReadOnlySpan<byte[]> columns,
        long[] targets,
        ReadOnlySpan<int> rows
    )
    {
        cells[..(columns.Length * Bins)].Clear();
        for (int passes = (columns.Length + MostAtOnce - 1) / MostAtOnce; passes > 0; passes--)
        {
            int count = columns.Length / passes;
            FillSome(cells, targets, rows, columns[..count]);
            columns = columns[count..];
            cells = cells[(count * Bins)..];
        }
    }

    // A feature with few bins adds to one cell again and again, and waits each time; several in one pass wait together.
    // The check of a row against the targets serves the columns too, and no bin reaches past its feature's cells.
    [MethodImpl(Kernels.Hot | MethodImplOptions.NoInlining)]
    private static void FillSome(
        Span<long> histogram,
        long[] targets,
        ReadOnlySpan<int> rows,
        ReadOnlySpan<byte[]> columns
    )
    {
        int count = columns.Length;
        ref long cells = ref MemoryMarshal.GetReference(histogram[..(count * Bins)]);
        ref byte first = ref Column(columns, 0, targets.Length);
        ref byte second = ref Column(columns, 1, targets.Length);
        ref byte third = ref Column(columns, 2, targets.Length);
        ref byte fourth = ref Column(columns, 3, targets.Length);
        ref byte fifth = ref Column(columns, 4, targets.Length);
        foreach (int row in rows)
        {
            long target = targets[row];
            Unsafe.Add(ref cells, (nuint)Unsafe.Add(ref first, (uint)row)) += target;
            if (count > 1)
                Unsafe.Add(ref cells, Bins + (nuint)Unsafe.Add(ref second, (uint)row)) += target;
            if (count > 2)
                Unsafe.Add(ref cells, 2 * Bins + (nuint)Unsafe.Add(ref third, (uint)row)) += target;
            if (count > 3)
                Unsafe.Add(ref cells, 3 * Bins + (nuint)Unsafe.Add(ref fourth, (uint)row)) += target;
            if (count > 4)
                Unsafe.Add(ref cells, 4 * Bins + (nuint)Unsafe.Add(ref fifth, (uint)row)) += target;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref byte Column(ReadOnlySpan<byte[]> columns, int slot, int rows) =>
        ref columns[Math.Min(slot, columns.Length - 1)].AsSpan(0, rows)[0];

    /// <summary>Puts the bundles of these features first among the columns, and returns their number.</summary>
    private int ChooseBundles(ReadOnlySpan<int> features)
    {
        Array.Fill(_placeOfBundle, -1);
        int count = 0;
        foreach (int feature in features)
        {
            int bundle = _bundles.BundleOf[feature];
            if (_placeOfBundle[bundle] >= 0)
                continue;
            _placeOfBundle[bundle] = count;
            _columns[count++] = _bundles.Column(bundle);
        }

        return count;
    }

    [MethodImpl(Kernels.Hot)]
    private void Unbundle(Span<long> cells, int feature, long total)
    {
        ReadOnlySpan<long> byCode = _byCode.AsSpan(_placeOfBundle[_bundles.BundleOf[feature]] * Bins, Bins);
        if (_bundles.Raised(feature) is not { } raised)
        {
            byCode.CopyTo(cells);
            return;
        }

        cells[..bins.Centres[feature].Length].Clear();
        foreach (var (code, bin) in raised)
        {
            cells[bin] += byCode[code];
            total -= byCode[code];
        }

        cells[0] = total;
    }
}
