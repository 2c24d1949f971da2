using System.Numerics;
using System.Runtime.CompilerServices;

namespace Spillover.Estimators.Regression;

/// <summary>Turns the treatments of one neighbourhood into each unit's exposure.</summary>
internal sealed class ExposureRule
{
    private readonly ExposureKind _kind;
    private readonly double[]? _weights;

    // What a share is of: the neighbours, with any whose treatment was not recorded.
    private readonly double[] _totals;

    public ExposureRule(
        INeighbourhood neighbours,
        double? ring,
        ExposureKind kind,
        double[]? weights,
        int units,
        int[]? unrecorded
    )
    {
        Neighbours = neighbours;
        Ring = ring;
        _kind = kind;
        _weights = weights;
        double[] ones = new double[units];
        Array.Fill(ones, 1);
        Totals = Sum(ones);
        _totals =
            unrecorded is null || kind != ExposureKind.Share
                ? Totals
                : [.. Totals.Zip(unrecorded, (total, others) => total + others)];
    }

    public INeighbourhood Neighbours { get; }

    public double? Ring { get; }

    /// <summary>By unit, the weight of its neighbours.</summary>
    public double[] Totals { get; }

    public double[] HasNeighbours => Array.ConvertAll(_totals, total => total > 0 ? 1.0 : 0);

    /// <summary>
    /// Neighbours whose value is missing are taken to be like the others, and the exposure is
    /// missing if all are.
    /// </summary>
    public double[] Of(double[] values)
    {
        double[]? known = values.Contains(double.NaN)
            ? Sum(Array.ConvertAll(values, value => double.IsNaN(value) ? 0 : 1.0))
            : null;
        double[] sums = Sum(known is null && _kind != ExposureKind.Any ? values : Array.ConvertAll(values, Counted));
        for (int unit = 0; unit < sums.Length; unit++)
        {
            double seen = known?[unit] * (_totals[unit] / Totals[unit]) ?? _totals[unit];
            sums[unit] =
                _totals[unit] <= 0 ? 0
                : seen <= 0 ? double.NaN
                : _kind == ExposureKind.Any ? (sums[unit] > 0 ? 1 : 0)
                : _kind == ExposureKind.Share ? sums[unit] / seen
                : sums[unit] * (_totals[unit] / seen);
        }

        return sums;
    }

    /// <summary>The same for a complete assignment in each lane.</summary>
    [MethodImpl(Kernels.Hot)]
    public void Of(ReadOnlySpan<Vector<double>> values, Span<Vector<double>> scratch, Span<Vector<double>> exposures)
    {
        bool isAny = _kind == ExposureKind.Any;
        if (isAny || _weights is not null)
        {
            for (int unit = 0; unit < _totals.Length; unit++)
                scratch[unit] = (isAny ? IsNotZero(values[unit]) : values[unit]) * (_weights?[unit] ?? 1);
            values = scratch;
        }

        Neighbours.WeightedTotals(values, exposures);
        for (int unit = 0; _kind != ExposureKind.Count && unit < _totals.Length; unit++)
        {
            exposures[unit] = isAny
                ? IsNotZero(exposures[unit])
                : exposures[unit] * (_totals[unit] > 0 ? 1 / _totals[unit] : 0);
        }
    }

    /// <summary>
    /// The chance that any neighbour is treated, where each has a coin of its own.
    /// </summary>
    public double[] ChanceOfAny(double[] chances)
    {
        double[] logs =
        [
            .. chances.Select((chance, unit) => _weights?[unit] == 0 ? 0 : Math.Log(Math.Clamp(1 - chance, 1e-30, 1))),
        ];
        return Array.ConvertAll(Neighbours.Totals(logs), log => 1 - Math.Exp(log));
    }

    /// <summary>
    /// The exposure of fractional treatments: their share where it is whether any is treated.
    /// </summary>
    public double[] OfChances(double[] chances) =>
        _kind == ExposureKind.Any
            ? [.. Sum(chances).Select((sum, unit) => _totals[unit] > 0 ? sum / _totals[unit] : 0)]
            : Of(chances);

    private static Vector<double> IsNotZero(Vector<double> values) =>
        Vector.ConditionalSelect(Vector.Equals(values, Vector<double>.Zero), Vector<double>.Zero, Vector<double>.One);

    private double Counted(double value) =>
        value is 0 or double.NaN ? 0
        : _kind == ExposureKind.Any ? 1
        : value;

    /// <summary>The exposure to these treatments of the neighbours in a unit's own group alone.</summary>
    public double[] OfOwnGroup(int[] groupOf, double[] values) =>
        [
            .. Neighbours
                .TotalsInGroup(Weighted(values), groupOf)
                .Select(
                    (sum, unit) =>
                        sum <= 0 ? 0
                        : _kind == ExposureKind.Any ? 1
                        : _kind == ExposureKind.Share ? sum / _totals[unit]
                        : sum
                ),
        ];

    public double[] Sum(double[] values) => Neighbours.WeightedTotals(Weighted(values));

    private double[] Weighted(double[] values) =>
        _weights is null ? values : [.. values.Zip(_weights, (value, weight) => value * weight)];
}
