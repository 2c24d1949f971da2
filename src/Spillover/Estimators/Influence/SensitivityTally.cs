using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Spillover.Estimators.Influence;

/// <summary>Gathers the sensitivity sums of one repeat, a cluster at a time and apart for each fold.</summary>
internal sealed class SensitivityTally
{
    // Every pair of policy values is kept, for later contrasts, while that stays within so much work and storage.
    private const double MostProducts = 1e8;
    private const double MostKept = 20_000;

    private readonly IAverage _average;
    private readonly int _policyValues;
    private readonly int[] _pairs;
    private readonly double[][][] _sums;
    private readonly Means[][] _weights;

    public SensitivityTally(GridPoint[] points, int outcomes, IAverage average, int units, int folds)
    {
        _average = average;
        _policyValues = points.Length;
        int slices = outcomes * average.Domains;
        double all = Math.Pow(points.Length, 2);
        bool keepsAll = all * units * outcomes <= MostProducts && all * slices <= MostKept;
        _pairs =
        [
            .. points
                .SelectMany(
                    (point, index) =>
                        (keepsAll ? Kernels.Sequence(index) : [point.Reference])
                            .Where(other => other != index)
                            .Select(other => SensitivitySums.Pair(index, other, points.Length))
                )
                .Order(),
        ];
        int length = 1 + (points.Length + _pairs.Length) * Means.Count;
        _sums = Arrays.Of(folds, _ => Arrays.Of(slices, _ => new double[length]));
        _weights = new Means[folds][];
    }

    /// <summary>Holds one policy value's weights until all of the cluster's are known.</summary>
    public void Hold(int fold, int policy, UnitValues units)
    {
        int needed = units.Weights.Length * _policyValues;
        Means[] held = _weights[fold]?.Length >= needed ? _weights[fold] : _weights[fold] = new Means[2 * needed];
        for (int unit = 0; unit < units.Weights.Length; unit++)
            held[unit * _policyValues + policy] = units.Weights[unit];
    }

    public void Add(int fold, int outcome, Cluster cluster, double[] residuals)
    {
        for (int unit = 0; unit < cluster.Size; unit++)
        {
            var (weight, domains) = _average.Share(cluster, unit);
            ReadOnlySpan<Means> weights = _weights[fold].AsSpan(unit * _policyValues, _policyValues);
            foreach (var (domain, scale) in weight > 0 ? domains : [])
                AddUnit(_sums[fold][outcome * _average.Domains + domain], weight * scale, residuals[unit], weights);
        }
    }

    /// <summary>
    /// The paper's average is the mean of the folds' means, and any other is over all clusters at once.
    /// </summary>
    public SensitivitySums Summarise(int[] folds, bool keepsPlainAverage) =>
        new(_policyValues, _pairs, Arrays.Of(_sums[0].Length, slice =>
            {
                double[] total = new double[_sums[0][slice].Length];
                bool byFold = keepsPlainAverage && slice % _average.Domains == 0;
                for (int fold = 0; fold < _sums.Length; fold++)
                {
                    Kernels.AddScaled(
                        total,
                        1.0 / (byFold ? _sums.Length * folds.Count(fold) : folds.Length),
                        _sums[fold][slice]
                    );
                }
                return total;
            }));

    [MethodImpl(Kernels.Hot)]
    private void AddUnit(double[] sums, Means share, double residual, ReadOnlySpan<Means> weights)
    {
        sums[0] += share.Overall * residual * residual;
        Span<Means> squares = MemoryMarshal.Cast<double, Means>(sums.AsSpan(1));
        for (int point = 0; point < weights.Length; point++)
            squares[point] += share * weights[point].Squared();

        // Pairs are in order, so their first members are found without dividing.
        int first = 0;
        for (int pair = 0; pair < _pairs.Length; pair++)
        {
            while (_pairs[pair] >= (first + 1) * weights.Length)
                first++;
            squares[weights.Length + pair] +=
                share * (weights[first] + -1 * weights[_pairs[pair] - first * weights.Length]).Squared();
        }
    }
}
