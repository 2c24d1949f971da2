using System.Numerics;
using System.Runtime.CompilerServices;

namespace Spillover.Estimators.Regression.Redraws;

/// <summary>
/// A regression's terms in some redraws, with the covariates removed, and the products that are
/// taken of them.
/// </summary>
internal sealed class RedrawnTerms
{
    private readonly RegressionRows _rows;
    private readonly Vector<double>[][] _columns;
    private readonly Vector<double>[] _squares;

    public RedrawnTerms(RegressionRows rows, NetColumn[] net)
    {
        _rows = rows;
        _columns = Array.ConvertAll(net, column => column.Values);
        _squares = Array.ConvertAll(net, column => column.Squares);
        Removed = Array.ConvertAll(net, column => column.Removed);
    }

    /// <summary>By term, and then by column of the covariates' basis.</summary>
    public Vector<double>[][] Removed { get; }

    public Vector<double>[] Gram => field ??= Products(this);

    /// <summary>One lane of some products.</summary>
    public static double[] Lane(Vector<double>[] products, int lane) =>
        Array.ConvertAll(products, product => product[lane]);

    /// <summary>Each term with each of another's, row after row of the matrix.</summary>
    public Vector<double>[] Products(RedrawnTerms other)
    {
        int count = _columns.Length;
        var products = new Vector<double>[count * count];
        for (int start = 0; start < _rows.Count; start += LaneKernels.Stretch)
        {
            int length = Math.Min(LaneKernels.Stretch, _rows.Count - start);
            for (int row = 0; row < count; row++)
            {
                for (int column = other == this ? row + 1 : 0; column < count; column++)
                {
                    products[row * count + column] += LaneKernels.Dot(
                        _columns[row].AsSpan(start, length),
                        other._columns[column].AsSpan(start)
                    );
                }
            }
        }

        for (int row = 0; other == this && row < count; row++)
        {
            products[row * count + row] = _squares[row];
            for (int column = 0; column < row; column++)
                products[row * count + column] = products[column * count + row];
        }

        return products;
    }

    /// <summary>Each term with a column that no redraw moves.</summary>
    public Vector<double>[] Products(double[] values) =>
        Array.ConvertAll(_columns, column => LaneKernels.Dot(values, column));

    /// <summary>
    /// The terms' products with a column that no redraw moves: their totals; the matrix of their
    /// squares by PSU, row after row; and, if signs are given, their totals with each PSU's sign, which moves on by one in each lane.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    public (Vector<double>[] Totals, Vector<double>[] Squares, Vector<double>[] Signed) ProductsByPsu(
        double[] values,
        ReadOnlySpan<double> signs
    )
    {
        int count = _columns.Length;
        var totals = new Vector<double>[count];
        var squares = new Vector<double>[count * count];
        var signed = new Vector<double>[count];
        var sums = new Vector<double>[count];
        int[] starts = _rows.Starts;
        for (int psu = 0; psu + 1 < starts.Length; psu++)
        {
            Vector<double> sign = signs.IsEmpty ? default : new(signs[_rows.Psus[psu]..]);
            for (int term = 0; term < count; term++)
            {
                Vector<double> sum = default;
                Vector<double>[] column = _columns[term];
                for (int row = starts[psu]; row < starts[psu + 1]; row++)
                    sum += column[row] * values[row];
                totals[term] += sums[term] = sum;
                signed[term] += sign * sum;
                for (int other = 0; other <= term; other++)
                    squares[term * count + other] += sum * sums[other];
            }
        }

        for (int term = 0; term < count; term++)
        {
            for (int other = 0; other < term; other++)
                squares[other * count + term] = squares[term * count + other];
        }

        return (totals, squares, signed);
    }

    /// <summary>
    /// By lane, the root of the joint statistic of the terms' products with an outcome, studentised
    /// by PSU.
    /// </summary>
    public double[] Statistics(double[] outcome)
    {
        var (totals, squares, _) = ProductsByPsu(outcome, []);
        double Statistic(int lane)
        {
            double[] own = Lane(totals, lane);
            return Math.Sqrt(Math.Max(0, Kernels.Dot(own, TermAlgebra.Solve(Lane(squares, lane), own))));
        }

        return Arrays.Of(Vector<double>.Count, Statistic);
    }
}
