using System.Runtime.CompilerServices;
using Spillover.Learning.Numerics;

namespace Spillover.Learning.Preparation;

/// <summary>
/// Features of few bins, such as a category's indicators, coded together in one column by the combinations that occur. One
/// histogram of that column then gives each of theirs. Any other feature is a bundle of its own.
/// </summary>
internal sealed class FeatureBundles
{
    public const int MaxCodes = BinnedFeatures.MaxBins;

    private readonly List<byte[]> _columns = [];

    // By feature, each code of its bundle that is not in its first bin, with that bin; null if it is alone.
    private readonly (byte Code, byte Bin)[]?[] _raised;
    private readonly byte[] _byRow;

    public FeatureBundles(byte[][] bins, int[] binCounts, int rows)
    {
        BundleOf = new int[bins.Length];
        _raised = new (byte, byte)[]?[bins.Length];
        Queue<int> waiting = new(Kernels.Sequence(bins.Length).OrderBy(feature => binCounts[feature]));
        while (waiting.Count > 0)
            Bundle(waiting, bins, binCounts);

        int width = _columns.Count;
        _byRow = new byte[rows * width];
        foreach (var (bundle, codes) in _columns.Index())
        {
            for (int row = 0; row < rows; row++)
                _byRow[row * width + bundle] = codes[row];
        }
    }

    public int Count => _columns.Count;

    /// <summary>By feature.</summary>
    public int[] BundleOf { get; }

    public byte[] Column(int bundle) => _columns[bundle];

    /// <summary>The codes of every bundle, row after row.</summary>
    public ReadOnlySpan<byte> ByRow => _byRow;

    /// <summary>The codes that are above a feature's first bin. Null where its codes are its bins.</summary>
    public (byte Code, byte Bin)[]? Raised(int feature) => _raised[feature];

    /// <summary>The codes of both together and a row that has each, or null if there would be too many.</summary>
    [MethodImpl(Kernels.Hot)]
    private static (byte[] Codes, List<int> Examples)? Joined(byte[] codes, byte[] bins)
    {
        // One more than each pair's code, so that zero is a pair not yet seen.
        Span<byte> known = stackalloc byte[MaxCodes * MaxCodes];
        byte[] joined = new byte[codes.Length];
        List<int> examples = [];
        for (int row = 0; row < codes.Length; row++)
        {
            ref byte code = ref known[bins[row] * MaxCodes + codes[row]];
            if (code == 0)
            {
                if (examples.Count == MaxCodes)
                    return null;
                examples.Add(row);
                code = (byte)examples.Count;
            }

            joined[row] = (byte)(code - 1);
        }

        return (joined, examples);
    }

    private static (byte Code, byte Bin)[] RaisedAt(List<int> examples, byte[] bins) =>
        [.. examples.Select((row, code) => (Code: (byte)code, Bin: bins[row])).Where(own => own.Bin > 0)];

    /// <summary>Takes features from the front for as long as their combinations fit.</summary>
    private void Bundle(Queue<int> waiting, byte[][] bins, int[] binCounts)
    {
        List<int> members = [waiting.Dequeue()];
        byte[] codes = bins[members[0]];
        List<int> examples = [];
        while (
            waiting.TryPeek(out int next) && 2 * binCounts[next] <= MaxCodes && Joined(codes, bins[next]) is { } both
        )
        {
            (codes, examples) = both;
            members.Add(waiting.Dequeue());
        }

        foreach (int feature in members)
        {
            BundleOf[feature] = _columns.Count;
            _raised[feature] = members.Count > 1 ? RaisedAt(examples, bins[feature]) : null;
        }

        _columns.Add(codes);
    }
}
