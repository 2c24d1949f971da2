using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Spillover.Learning.Numerics;
using Spillover.Learning.Preparation;

namespace Spillover.Learning.Linear;

/// <summary>
/// Every product of one parent term with a hinge or a step, by feature and knot. The hinge at the first bin is the feature's
/// line. What the chosen terms already explain of each product is subtracted once, as those terms arrive.
/// </summary>
internal sealed class HingeCandidates
{
    public const double Collinear = 1e-7;
    private const int Bins = BinnedFeatures.MaxBins;
    private const int Lanes = 4;
    private const int ResidualLane = Lanes - 1;

    // A hinge with fewer rows than this on either side would fit them alone.
    private const int LeastSupport = 15;

    private readonly BinnedFeatures _bins;
    private readonly Term _parent;
    private readonly int[] _dataRows;
    private readonly Memory<double> _values;
    private readonly Memory<double> _support;
    private readonly Memory<double> _sums;
    private readonly Memory<double> _squares;
    private readonly Memory<double> _unexplained;
    private readonly Memory<double> _withLine;
    private readonly Memory<double> _unexplainedSteps;
    private readonly bool[] _allowed;
    private readonly int _supportCount;
    private int _explained;

    public HingeCandidates(BinnedFeatures bins, int[] dataRows, Term parent, Memory<double> values, Scratch scratch)
    {
        _bins = bins;
        _dataRows = dataRows;
        _parent = parent;
        _values = values;
        _support = scratch.Unset(values.Length / 2 + 1);
        _supportCount = NonZeroPlaces(values.Span, MemoryMarshal.Cast<double, int>(_support.Span));
        int cells = bins.Centres.Length * Bins;
        _sums = scratch.Unset(Lanes * cells);
        _squares = scratch.Zeros(cells);
        _withLine = scratch.Zeros(cells);
        _unexplainedSteps = scratch.Zeros(cells);
        _allowed = new bool[cells];
        Measure();
        _unexplained = scratch.Copy(_squares.Span);
    }

    public Term Parent => _parent;

    /// <summary>By feature, what a gain is divided by.</summary>
    public required double[] DesignEffects { get; init; }

    /// <summary>The places where the parent is not zero.</summary>
    private Span<int> Support => MemoryMarshal.Cast<double, int>(_support.Span)[.._supportCount];

    private Span<Vector256<double>> Sums => MemoryMarshal.Cast<double, Vector256<double>>(_sums.Span);

    /// <summary>
    /// The better of <paramref name="best"/> and this parent's best. A knot or a threshold has a price of its own.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    public Choice Improve(Choice best, List<Memory<double>> orthonormal, Memory<double> residuals, double bendPrice)
    {
        // Four vectors share each pass over the rows; the residuals fill the lanes left in the last pass.
        ReadOnlySpan<double> Lane(int lane) =>
            (_explained + lane < orthonormal.Count ? orthonormal[_explained + lane] : residuals).Span;
        for (int fresh = Lanes; fresh == Lanes; _explained += fresh)
        {
            Project(Lane(0), Lane(1), Lane(2), Lane(3));
            fresh = Math.Min(Lanes, orthonormal.Count - _explained);
            for (int lane = 0; lane < fresh; lane++)
                Explain(lane);
        }

        var sums = Sums;
        Span<double> squares = _squares.Span;
        Span<double> unexplained = _unexplained.Span;
        Span<double> withLine = _withLine.Span;
        for (int f = 0; f < _bins.Centres.Length; f++)
        {
            int line = f * Bins;
            if (!_allowed[line])
                continue;
            double inverse = unexplained[line] > Collinear * squares[line] ? 1 / unexplained[line] : 0;
            double discount = 1 / DesignEffects[f];
            double slope = sums[line][ResidualLane] * inverse;
            double lineGain = discount * slope * sums[line][ResidualLane];
            if (lineGain > best.Gain)
                best = new Choice(lineGain, _parent, f, 0);
            for (int k = 1; k < _bins.Centres[f].Length - 1; k++)
            {
                int cell = line + k;
                double spread = unexplained[cell] - withLine[cell] * withLine[cell] * inverse,
                    pull = sums[cell][ResidualLane] - slope * withLine[cell];
                if (!_allowed[cell] || spread <= Collinear * squares[cell])
                    continue;
                double gain = lineGain + discount * pull * pull / spread - bendPrice / 2;
                if (gain > best.Gain)
                    best = new Choice(gain, _parent, f, k);
            }
            best = WithSteps(best, f, bendPrice / 2);
        }
        return best;
    }

    /// <summary>Keeps steps from around a threshold, where they would only make up for the width of its bin.</summary>
    public void BarSteps(int feature, int bin)
    {
        int first = Math.Max(0, bin - 2);
        int end = Math.Min(Bins, bin + 3);
        _unexplainedSteps.Span.Slice(feature * Bins, Bins)[first..end].Clear();
    }

    /// <summary>A step above a bin is the difference of the hinges at that bin and the next, over their distance.</summary>
    [MethodImpl(Kernels.Hot)]
    private Choice WithSteps(Choice best, int feature, double thresholdPrice)
    {
        double[] x = _bins.Centres[feature];
        var sums = Sums[(feature * Bins)..];
        Span<double> unexplained = _unexplainedSteps.Span[(feature * Bins)..];
        double least = Collinear * _squares.Span[feature * Bins];
        for (int k = 0; x.Length > 2 && k < x.Length - 1; k++)
        {
            double pull = sums[k][ResidualLane] - sums[k + 1][ResidualLane];
            double spread = unexplained[k] * DesignEffects[feature];
            double width = x[k + 1] - x[k];
            if (pull * pull > (best.Gain + thresholdPrice) * spread && unexplained[k] > least * width * width)
                best = new Choice(pull * pull / spread - thresholdPrice, _parent, feature, k, IsStep: true);
        }
        return best;
    }

    [MethodImpl(Kernels.Hot)]
    private static int NonZeroPlaces(ReadOnlySpan<double> values, Span<int> places)
    {
        int count = 0;
        for (int i = 0; i < values.Length; i++)
        {
            places[count] = i;
            count += values[i] != 0 ? 1 : 0;
        }
        return count;
    }

    /// <summary>Finds each candidate's sum of squares and its product with the line, and whether it has rows enough.</summary>
    [MethodImpl(Kernels.Hot)]
    private void Measure()
    {
        var sums = Sums;
        sums.Clear();
        Span<double> values = _values.Span;
        foreach (int i in Support)
            Add(sums, _dataRows[i], Vector256.Create(values[i] * values[i], 1, 0, 0));

        Span<double> squares = _squares.Span;
        Span<double> withLine = _withLine.Span;
        Span<double> steps = _unexplainedSteps.Span;
        for (int f = 0; f < _bins.Centres.Length; f++)
        {
            double[] x = _bins.Centres[f];
            bool isInParent = _parent.Factors is [var factor] && factor.Feature == f;
            double weight = 0,
                first = 0,
                second = 0,
                above = 0;
            for (int k = x.Length - 1; k >= 0; k--)
            {
                int cell = f * Bins + k;
                squares[cell] = second - 2 * x[k] * first + x[k] * x[k] * weight;
                withLine[cell] = second - (x[k] + x[0]) * first + x[k] * x[0] * weight;
                _allowed[cell] =
                    above >= LeastSupport && (k == 0 || _supportCount - above >= LeastSupport) && !isInParent;
                bool hasBothSides = above >= LeastSupport && _supportCount - above >= LeastSupport;
                steps[cell] = hasBothSides ? weight * (x[k + 1] - x[k]) * (x[k + 1] - x[k]) : 0;
                double here = sums[cell][0];
                weight += here;
                first += here * x[k];
                second += here * x[k] * x[k];
                above += sums[cell][1];
            }
        }
    }

    [MethodImpl(Kernels.Hot)]
    private void Explain(int lane)
    {
        Span<double> sums = _sums.Span;
        Span<double> unexplained = _unexplained.Span;
        Span<double> withLine = _withLine.Span;
        Span<double> steps = _unexplainedSteps.Span;
        for (int f = 0; f < _bins.Centres.Length; f++)
        {
            double line = sums[Lanes * f * Bins + lane];
            for (int cell = f * Bins; cell < f * Bins + _bins.Centres[f].Length - 1; cell++)
            {
                double product = sums[Lanes * cell + lane];
                unexplained[cell] -= product * product;
                withLine[cell] -= product * line;
                double step = product - sums[Lanes * (cell + 1) + lane];
                steps[cell] -= step * step;
            }
        }
    }

    /// <summary>Leaves each candidate's inner products with the four vectors in the sums.</summary>
    [MethodImpl(Kernels.Hot)]
    private void Project(
        ReadOnlySpan<double> first,
        ReadOnlySpan<double> second,
        ReadOnlySpan<double> third,
        ReadOnlySpan<double> fourth
    )
    {
        var sums = Sums;
        sums.Clear();
        Span<double> values = _values.Span;
        foreach (int i in Support)
            Add(sums, _dataRows[i], Vector256.Create(first[i], second[i], third[i], fourth[i]) * values[i]);

        for (int f = 0; f < _bins.Centres.Length; f++)
        {
            double[] x = _bins.Centres[f];
            Vector256<double> total = default,
                moment = default;
            for (int k = x.Length - 1; k >= 0; k--)
            {
                var here = sums[f * Bins + k];
                sums[f * Bins + k] = moment - total * x[k];
                total += here;
                moment += here * x[k];
            }
        }
    }

    // The sums have a whole run of bins for every feature, so the cells need no bounds check.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(Span<Vector256<double>> sums, int row, Vector256<double> lanes)
    {
        ref Vector256<double> cells = ref MemoryMarshal.GetReference(sums);
        foreach (byte bin in _bins.Row(row))
        {
            Unsafe.Add(ref cells, bin) += lanes;
            cells = ref Unsafe.Add(ref cells, Bins);
        }
    }

    internal sealed record Choice(double Gain, Term? Parent, int Feature, int Bin, bool IsStep = false);
}
