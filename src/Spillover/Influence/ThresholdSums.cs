using System.Runtime.CompilerServices;
using Spillover.Learning.Numerics;
using Spillover.Nuisance;

namespace Spillover.Influence;

/// <summary>
/// The exact sums for the treated proportion bound. The means given each treated count are found once; every bound is
/// then an average of them over a tail, with weights taken in logs. docs/method.md has the algebra.
/// </summary>
internal sealed class ThresholdSums
{
    private readonly TabulatedCluster _cluster;
    private readonly int _size,
        _observedCount;
    private readonly Means[] _tailMeans;
    private readonly double[] _tailShares;
    private readonly Means _observedMeans;

    public ThresholdSums(TabulatedCluster cluster)
    {
        _cluster = cluster;
        _size = cluster.Units.Size;
        _tailMeans = cluster.Table is { } table ? MeansByCount(table, cluster.Law) : new Means[_size + 1];
        _tailShares = new double[_size + 1];
        _tailShares[_size] = 1;
        double[] logTails = cluster.Law.LogTails;
        for (int n = _size - 1; n >= 0; n--)
        {
            double beyond = Math.Exp(logTails[n + 1] - logTails[n]);
            _tailMeans[n] = (1 - beyond) * _tailMeans[n] + beyond * _tailMeans[n + 1];
            _tailShares[n] = (1 - beyond) * n / _size + beyond * _tailShares[n + 1];
        }

        if (cluster.Residuals is null)
            return;
        _observedCount = cluster.Units.TreatedCount;
        for (int j = 0; j < _size && cluster.Table is { } fitted; j++)
        {
            int own = cluster.Units.Treatment[j],
                neighbours = _observedCount - own;
            _observedMeans += new Means(fitted[j, own, neighbours], fitted[j, 1, neighbours], fitted[j, 0, neighbours]);
        }
    }

    public ClusterValue Evaluate(int least)
    {
        Means total = _tailMeans[least],
            weights = default;
        if (_cluster.Residuals is { } residuals && _observedCount + 1 >= least)
        {
            TreatmentLaw law = _cluster.Law;
            double ratio = Ratio(_observedCount),
                fewer = Ratio(_observedCount - 1),
                more = Ratio(_observedCount + 1);
            total += ratio * (_observedMeans + -1 * total);
            for (int j = 0; j < _size; j++)
            {
                int own = _cluster.Units.Treatment[j];
                var unit = Means.Weights(ratio, ratio + (own == 1 ? fewer / law.Odds(j) : more * law.Odds(j)), own);
                total += residuals[j] * unit;
                weights += unit;
            }

            // 1(count ≥ c) u(count) / (u(S) T)
            double Ratio(int count) =>
                count < least || count > _size
                    ? 0
                    : Math.Exp(law.LogCountWeight(count) - law.LogCountWeight(_observedCount) - law.LogTails[least]);
        }
        return new ClusterValue(1.0 / _size * total, 1.0 / _size * weights, _tailShares[least]);
    }

    /// <summary>At each n, the three means given S = n, summed over units.</summary>
    [MethodImpl(Kernels.Hot)]
    private static Means[] MeansByCount(OutcomeTable table, TreatmentLaw law)
    {
        int size = table.Size;
        double[] ratios = law.Ratios,
            inverses = Array.ConvertAll(ratios, ratio => 1 / ratio),
            included = new double[size + 1];
        var totals = new Means[size + 1];
        included[size] = 1;
        for (int j = 0; j < size; j++)
        {
            // P(unit j is treated | S = n), from each end for as long as the recursion shrinks errors.
            double odds = law.Odds(j),
                inverseOdds = 1 / odds;
            int n = 1;
            for (; n < size && odds <= ratios[n]; n++)
                included[n] = odds * inverses[n] * (1 - included[n - 1]);
            for (int down = size - 1; down >= n; down--)
                included[down] = 1 - included[down + 1] * ratios[down + 1] * inverseOdds;

            ReadOnlySpan<double> untreated = table.Row(j, 0),
                treated = table.Row(j, 1);
            double carriedTreated = 0,
                carriedUntreated = 0;
            for (n = 0; n < size; n++)
            {
                double inside = included[n],
                    outside = 1 - inside;
                totals[n] += new Means(
                    inside * carriedTreated + outside * untreated[n],
                    inside * carriedTreated + outside * treated[n],
                    inside * carriedUntreated + outside * untreated[n]
                );
                carriedTreated = treated[n];
                carriedUntreated = untreated[n];
            }
            totals[size] += new Means(carriedTreated, carriedTreated, carriedUntreated);
        }
        return totals;
    }
}
