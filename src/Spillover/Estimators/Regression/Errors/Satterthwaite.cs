using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Spillover.Estimators.Regression.Errors;

/// <summary>
/// The degrees of freedom of a sum of squares by PSU, (tr C)²/tr C², for the PSUs' covariance
/// C = diag(d) − YU′ − UY′. U and Y have a column for each regressor, and for each absorbed
/// level, which most PSUs lack.
/// </summary>
internal sealed class Satterthwaite(int width, int levels)
{
    // Beyond so much work for each entry, the levels' columns are sampled. They then add next to nothing.
    private const double MostWork = 20;
    private const double AlwaysAfforded = 5e6;

    private readonly List<int> _starts = [0];
    private readonly List<(int Column, double U, double Y)> _entries = [];
    private double _diagonalSquares;
    private double _work;

    /// <summary>What the sum of squares is expected to be.</summary>
    public double Trace { get; private set; }

    public void Add(double squares, ReadOnlySpan<double> u, ReadOnlySpan<double> y, IReadOnlyList<int> ownLevels)
    {
        double own = 0;
        for (int place = 0; place < width + ownLevels.Count; place++)
        {
            _entries.Add((place < width ? place : width + ownLevels[place - width], u[place], y[place]));
            own -= 2 * u[place] * y[place];
        }

        _starts.Add(_entries.Count);
        _work += Math.Pow(ownLevels.Count, 2);
        _diagonalSquares += squares * (squares + 2 * own);
        Trace += squares + own;
    }

    [MethodImpl(Kernels.Hot)]
    public double DegreesOfFreedom()
    {
        int stride = (int)Math.Ceiling(_work / (MostWork * _entries.Count + AlwaysAfforded));
        ReadOnlySpan<(int Column, double U, double Y)> entries = CollectionsMarshal.AsSpan(_entries);
        var (firsts, places, psus) = ByColumn();
        var products = new (double UU, double YY, double UY, double YU, int Seen)[width + levels];
        List<int> touched = [];
        double squares = 0;
        for (int column = 0; column < products.Length; column += column < width ? 1 : stride)
        {
            for (int next = firsts[column]; next < firsts[column + 1]; next++)
            {
                var (_, u, y) = entries[places[next]];
                foreach (var other in entries[_starts[psus[next]].._starts[psus[next] + 1]])
                {
                    ref var sums = ref products[other.Column];
                    if (sums.Seen == 0)
                        touched.Add(other.Column);
                    sums = (
                        sums.UU + u * other.U,
                        sums.YY + y * other.Y,
                        sums.UY + u * other.Y,
                        sums.YU + y * other.U,
                        1
                    );
                }
            }

            foreach (int other in touched)
            {
                squares +=
                    2
                    * (products[other].UU * products[other].YY + products[other].UY * products[other].YU)
                    * (column < width ? 1 : stride);
                products[other] = default;
            }

            touched.Clear();
        }

        return Math.Clamp(Trace * Trace / (_diagonalSquares + squares), 1, _starts.Count - 1);
    }

    /// <summary>The entries' places and PSUs, column after column.</summary>
    private (int[] Firsts, int[] Places, int[] Psus) ByColumn()
    {
        int[] firsts = new int[width + levels + 2];
        foreach (var entry in _entries)
            firsts[entry.Column + 2]++;
        for (int column = 2; column < firsts.Length; column++)
            firsts[column] += firsts[column - 1];
        int[] places = new int[_entries.Count];
        int[] psus = new int[places.Length];
        for (int psu = 0; psu + 1 < _starts.Count; psu++)
        {
            for (int place = _starts[psu]; place < _starts[psu + 1]; place++)
            {
                int next = firsts[_entries[place].Column + 1]++;
                (places[next], psus[next]) = (place, psu);
            }
        }

        return (firsts, places, psus);
    }
}
