using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Spillover.Learning.Numerics;

namespace Spillover.Learning.Linear;

/// <summary>
/// Every product of one parent term with a hinge or a step, by feature and knot. The hinge at the first bin is the feature's
/// line. What the chosen terms already explain of each product is subtracted once, as those terms arrive.
/// </summary>
internal sealed class HingeCandidates
{
    public const double Collinear = 1e-7;
    private const int Lanes = HingeSums.Lanes;
    private const int ResidualLane = Lanes - 1;

    // A hinge with fewer rows than this on either side would fit them alone.
    private const int LeastSupport = 15;

    private readonly HingeSums _sums;
    private readonly Term _parent;
    private readonly Memory<double> _values;
    private readonly Memory<double> _support;
    private readonly Memory<double> _squares;
    private readonly Memory<double> _unexplained;
    private readonly Memory<double> _withLine;
    private readonly Memory<double> _unexplainedSteps;
    private readonly bool[] _allowed;
    private readonly int _supportCount;
    private int _explained;

    public HingeCandidates(HingeSums sums, Term parent, Memory<double> values, Scratch scratch)
    {
        _sums = sums;
        _parent = parent;
        _values = values;
        _support = scratch.Unset(values.Length / 2 + 1);
        _supportCount = NonZeroPlaces(values.Span, MemoryMarshal.Cast<double, int>(_support.Span));
        int cells = sums.Starts[^1];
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

    /// <summary>What its best candidate gained when it was last asked.</summary>
    public double LastGain { get; private set; } = double.PositiveInfinity;

    /// <summary>This parent's best candidate. A knot or a threshold has a price of its own.</summary>
    [MethodImpl(Kernels.Hot)]
    public Choice Best(List<Memory<double>> orthonormal, Memory<double> residuals, double bendPrice)
    {
        // Four vectors share each pass over the rows; the residuals fill the lanes left in the last pass.
        Memory<double> Lane(int lane) =>
            _explained + lane < orthonormal.Count ? orthonormal[_explained + lane] : residuals;
        for (int fresh = Lanes; fresh == Lanes; _explained += fresh)
        {
            _sums.Project(Support, _values.Span, [Lane(0), Lane(1), Lane(2), Lane(3)]);
            fresh = Math.Min(Lanes, orthonormal.Count - _explained);
            for (int lane = 0; lane < fresh; lane++)
                Explain(lane);
        }

        var best = new Choice(0, null, 0, 0);
        var sums = _sums.Cells;
        Span<double> squares = _squares.Span;
        Span<double> unexplained = _unexplained.Span;
        Span<double> withLine = _withLine.Span;
        for (int f = 0; f < _sums.Centres.Length; f++)
        {
            int line = _sums.Starts[f];
            if (!_allowed[line])
                continue;
            double inverse = unexplained[line] > Collinear * squares[line] ? 1 / unexplained[line] : 0;
            double discount = 1 / DesignEffects[f];
            double slope = sums[line][ResidualLane] * inverse;
            double lineGain = discount * slope * sums[line][ResidualLane];
            if (lineGain > best.Gain)
                best = new Choice(lineGain, _parent, f, 0);
            for (int k = 1; k < _sums.Centres[f].Length - 1; k++)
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

        LastGain = best.Gain;
        return best;
    }

    /// <summary>Keeps steps from around a threshold, where they would only make up for the width of its bin.</summary>
    public void BarSteps(int feature, int bin)
    {
        int first = Math.Max(0, bin - 2);
        int end = Math.Min(_sums.Centres[feature].Length, bin + 3);
        _unexplainedSteps.Span[_sums.Starts[feature]..][first..end].Clear();
    }

    /// <summary>A step above a bin is the difference of the hinges at that bin and the next, over their distance.</summary>
    [MethodImpl(Kernels.Hot)]
    private Choice WithSteps(Choice best, int feature, double thresholdPrice)
    {
        double[] x = _sums.Centres[feature];
        var sums = _sums.Cells[_sums.Starts[feature]..];
        Span<double> unexplained = _unexplainedSteps.Span[_sums.Starts[feature]..];
        double least = Collinear * _squares.Span[_sums.Starts[feature]];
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
        _sums.Count(Support, _values.Span);
        var sums = _sums.Cells;
        Span<double> squares = _squares.Span;
        Span<double> withLine = _withLine.Span;
        Span<double> steps = _unexplainedSteps.Span;
        for (int f = 0; f < _sums.Centres.Length; f++)
        {
            double[] x = _sums.Centres[f];
            bool isInParent = _parent.Factors is [var factor] && factor.Feature == f;
            double weight = 0,
                first = 0,
                second = 0,
                above = 0;
            for (int k = x.Length - 1; k >= 0; k--)
            {
                int cell = _sums.Starts[f] + k;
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
        Span<double> sums = MemoryMarshal.Cast<Vector256<double>, double>(_sums.Cells);
        Span<double> unexplained = _unexplained.Span;
        Span<double> withLine = _withLine.Span;
        Span<double> steps = _unexplainedSteps.Span;
        for (int f = 0; f < _sums.Centres.Length; f++)
        {
            double line = sums[Lanes * _sums.Starts[f] + lane];
            for (int cell = _sums.Starts[f], last = _sums.Starts[f + 1] - 1; cell < last; cell++)
            {
                double product = sums[Lanes * cell + lane];
                unexplained[cell] -= product * product;
                withLine[cell] -= product * line;
                double step = product - sums[Lanes * (cell + 1) + lane];
                steps[cell] -= step * step;
            }
        }
    }

    internal readonly record struct Choice(double Gain, Term? Parent, int Feature, int Bin, bool IsStep = false);
}
