using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Spillover.Learning.Numerics;
using Spillover.Learning.Preparation;

namespace Spillover.Learning.Linear;

/// <summary>
/// Every product of one parent term with a hinge, by feature and knot. The hinge at the first bin is the feature's
/// line. What the chosen terms already explain of each product is subtracted once, as those terms arrive.
/// </summary>
internal sealed class HingeCandidates
{
    public const double Collinear = 1e-7;
    private const int Bins = BinnedFeatures.MaxBins;

    // A hinge with fewer rows than this on either side would fit them alone.
    private const int LeastSupport = 15;

    private readonly BinnedFeatures _bins;
    private readonly Term _parent;
    private readonly int[] _dataRows;
    private readonly int[] _support;
    private readonly double[] _values;
    private readonly Vector128<double>[] _sums;
    private readonly double[] _squares,
        _unexplained,
        _withLine;
    private readonly bool[] _allowed;
    private int _explained;

    public HingeCandidates(BinnedFeatures bins, int[] dataRows, Term parent, double[] values)
    {
        _bins = bins;
        _dataRows = dataRows;
        _parent = parent;
        _values = values;
        _support = Array.FindAll(Kernels.Sequence(values.Length), i => values[i] != 0);
        int cells = bins.Centres.Length * Bins;
        _sums = new Vector128<double>[cells];
        _squares = new double[cells];
        _withLine = new double[cells];
        _allowed = new bool[cells];

        Tally(values, Array.ConvertAll(values, value => value == 0 ? 0 : 1 / value));
        for (int f = 0; f < bins.Centres.Length; f++)
        {
            double[] x = bins.Centres[f];
            double weight = 0,
                first = 0,
                second = 0,
                above = 0;
            for (int k = x.Length - 1; k >= 0; k--)
            {
                int cell = f * Bins + k;
                _squares[cell] = second - 2 * x[k] * first + x[k] * x[k] * weight;
                _withLine[cell] = second - (x[k] + x[0]) * first + x[k] * x[0] * weight;
                _allowed[cell] =
                    above > LeastSupport - 0.5
                    && (k == 0 || _support.Length - above > LeastSupport - 0.5)
                    && !Array.Exists(parent.Factors, factor => factor.Feature == f);
                double here = _sums[cell][0];
                weight += here;
                first += here * x[k];
                second += here * x[k] * x[k];
                above += _sums[cell][1];
            }
        }
        _unexplained = [.. _squares];
    }

    /// <summary>
    /// The better of <paramref name="best"/> and this parent's best. A bend must earn its price on top of the line.
    /// </summary>
    public Choice Improve(Choice best, List<double[]> orthonormal, double[] residuals, double bendPrice)
    {
        // Two vectors share each pass over the rows; the residuals come last, in the second lane.
        while (orthonormal.Count - _explained > 1)
        {
            Project(orthonormal[_explained], orthonormal[_explained + 1]);
            Explain(lane: 0);
            Explain(lane: 1);
        }
        bool oneLeft = _explained < orthonormal.Count;
        Project(oneLeft ? orthonormal[_explained] : residuals, residuals);
        if (oneLeft)
            Explain(lane: 0);

        for (int f = 0; f < _bins.Centres.Length; f++)
        {
            int line = f * Bins;
            if (!_allowed[line])
                continue;
            double inverse = _unexplained[line] > Collinear * _squares[line] ? 1 / _unexplained[line] : 0;
            double slope = _sums[line][1] * inverse,
                lineGain = slope * _sums[line][1];
            if (lineGain > best.Gain)
                best = new Choice(lineGain, _parent, f, 0);
            for (int k = 1; k < _bins.Centres[f].Length - 1; k++)
            {
                int cell = line + k;
                double spread = _unexplained[cell] - _withLine[cell] * _withLine[cell] * inverse,
                    pull = _sums[cell][1] - slope * _withLine[cell];
                if (!_allowed[cell] || spread <= Collinear * _squares[cell])
                    continue;
                double gain = lineGain + pull * pull / spread - bendPrice / 2;
                if (gain > best.Gain)
                    best = new Choice(gain, _parent, f, k);
            }
        }
        return best;
    }

    private void Explain(int lane)
    {
        _explained++;
        for (int f = 0; f < _bins.Centres.Length; f++)
        {
            double line = _sums[f * Bins][lane];
            for (int cell = f * Bins; cell < f * Bins + _bins.Centres[f].Length; cell++)
            {
                double product = _sums[cell][lane];
                _unexplained[cell] -= product * product;
                _withLine[cell] -= product * line;
            }
        }
    }

    /// <summary>Leaves each candidate's inner products with the two vectors in the sums.</summary>
    [MethodImpl(Kernels.Hot)]
    private void Project(double[] first, double[] second)
    {
        Tally(first, second);
        for (int f = 0; f < _bins.Centres.Length; f++)
        {
            double[] x = _bins.Centres[f];
            Vector128<double> total = default,
                moment = default;
            for (int k = x.Length - 1; k >= 0; k--)
            {
                var here = _sums[f * Bins + k];
                _sums[f * Bins + k] = moment - total * x[k];
                total += here;
                moment += here * x[k];
            }
        }
    }

    [MethodImpl(Kernels.Hot)]
    private void Tally(double[] first, double[] second)
    {
        Span<Vector128<double>> sums = _sums;
        sums.Clear();
        int width = _bins.Centres.Length;
        byte[] byRow = _bins.ByRow;
        foreach (int i in _support)
        {
            var pair = Vector128.Create(first[i], second[i]) * _values[i];
            var bins = byRow.AsSpan(_dataRows[i] * width, width);
            for (int f = 0; f < bins.Length; f++)
                sums[f * Bins + bins[f]] += pair;
        }
    }

    internal sealed record Choice(double Gain, Term? Parent, int Feature, int Bin);
}
