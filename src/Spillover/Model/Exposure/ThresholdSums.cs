using System.Runtime.CompilerServices;

namespace Spillover.Model.Exposure;

/// <summary>
/// The exact sums for the treated proportion bound: averages, over a tail of the treated count, of the means given that
/// count. docs/method.md has the algebra.
/// </summary>
internal sealed class ThresholdSums : IPolicyLaw
{
    private const double Negligible = 1e-30;

    private readonly ClusterExposures _cluster;
    private readonly TreatmentLaw _law;
    private readonly int _size;
    private readonly double[] _beyond;
    private readonly double[] _tailShares;
    private int _least;
    private double[][]? _inclusions;
    private (int Least, CountScale[] Scales, UnitMoments[] Values)? _moments;

    // The cluster's means over every tail are found at once, for the table last seen.
    private (OutcomeTable Table, Means[] Tails, Means Observed)? _pooled;

    public ThresholdSums(ClusterExposures cluster)
    {
        _cluster = cluster;
        _law = cluster.Law;
        _size = cluster.Units.Size;
        _beyond = new double[_size + 1];
        _tailShares = new double[_size + 1];
        _tailShares[_size] = 1;
        for (int n = _size - 1; n >= 0; n--)
        {
            _beyond[n] = Math.Exp(_law.LogTails[n + 1] - _law.LogTails[n]);
            _tailShares[n] = (1 - _beyond[n]) * n / _size + _beyond[n] * _tailShares[n + 1];
        }
    }

    public double ShareTreated => _tailShares[_least];

    /// <summary>M = 1(S ≥ c)/T; zero where nothing was observed.</summary>
    private double ObservedMass => _cluster.Units.Treatment.IsEmpty ? 0 : Ratio(ObservedCount);

    private int ObservedCount => _cluster.TreatedCount;

    public ThresholdSums At(int least)
    {
        _least = least;
        return this;
    }

    public void PatternWeights(Span<Means> weights)
    {
        double ratio = Ratio(ObservedCount);
        double fewer = Ratio(ObservedCount - 1);
        double more = Ratio(ObservedCount + 1);
        for (int j = 0; j < _size; j++)
        {
            int own = _cluster.Units.Treatment[j];
            weights[j] = Means.Weights(ratio, ratio + (own == 1 ? fewer / _law.Odds(j) : more * _law.Odds(j)), own);
        }
    }

    /// <summary>The policy tells patterns apart only by their count.</summary>
    public void CountWeights(Span<Means> weights) => PatternWeights(weights);

    public ReadOnlySpan<UnitMoments> Moments(CountScale[] scales)
    {
        if (_moments is { } known && known.Least == _least && known.Scales == scales)
            return known.Values;

        // P(S = n | S ≥ c), until next to nothing is left.
        double[] masses = new double[_size + 1];
        double left = 1;
        for (int count = _least; count <= _size && left > Negligible; left *= _beyond[count++])
            masses[count] = Math.Exp(_law.LogMasses[count] - _law.LogTails[_least]);
        _moments = (_least, scales, Arrays.Of(_size, unit => MomentsOf(unit, scales[unit], masses)));
        return _moments.Value.Values;
    }

    public void PlugIn(OutcomeTable table, Span<Means> values, bool onlyMeanMatters)
    {
        double mass = ObservedMass;
        if (onlyMeanMatters)
        {
            var (_, tails, observed) = _pooled?.Table == table ? _pooled.Value : (_pooled = Pool(table)).Value;
            values.Fill(1.0 / _size * Blend(tails[_least], observed, mass));
            return;
        }

        var byCount = new Means[_size + 1];
        double[] included = new double[_size + 1];
        for (int j = 0; j < _size; j++)
        {
            Array.Clear(byCount);
            AddMeansByCount(table, j, included, byCount);
            AverageTails(byCount, _least);
            values[j] = Blend(byCount[_least], mass == 0 ? default : Observed(table, j), mass);
        }
    }

    private static Means Blend(Means underPolicy, Means observed, double mass) =>
        underPolicy + mass * (observed + -1 * underPolicy);

    /// <summary>1(count ≥ c) u(count) / (u(S) T).</summary>
    private double Ratio(int count) =>
        count < _least || count > _size
            ? 0
            : Math.Exp(_law.LogCountWeight(count) - _law.LogCountWeight(ObservedCount) - _law.LogTails[_least]);

    [MethodImpl(Kernels.Hot)]
    private UnitMoments MomentsOf(int unit, CountScale scale, double[] masses)
    {
        _inclusions ??= new double[_size][];
        if (_inclusions[unit] is not { } included)
            _law.Inclusion(unit, _inclusions[unit] = included = new double[_size + 1]);

        Powers untreated = default;
        Powers treated = default;
        for (int count = _least; count <= _size; count++)
        {
            if (masses[count] < Negligible)
                continue;
            untreated += masses[count] * (1 - included[count]) * Powers.Of(scale.Apply(count));
            treated += masses[count] * included[count] * Powers.Of(scale.Apply(count - 1));
        }

        int own = _cluster.Units.Treatment[unit];
        Powers observed = Powers.Of(scale.Apply(ObservedCount - own));
        double mass = ObservedMass;
        return new UnitMoments(
            untreated,
            treated,
            mass * ((1 - own) * observed + -1 * untreated),
            mass * (own * observed + -1 * treated)
        );
    }

    private Means Observed(OutcomeTable table, int unit)
    {
        int own = _cluster.Units.Treatment[unit];
        int neighbours = ObservedCount - own;
        return new Means(table[unit, own, neighbours], table[unit, 1, neighbours], table[unit, 0, neighbours]);
    }

    private (OutcomeTable, Means[], Means) Pool(OutcomeTable table)
    {
        var totals = new Means[_size + 1];
        double[] included = new double[_size + 1];
        Means observed = default;
        for (int j = 0; j < _size; j++)
        {
            AddMeansByCount(table, j, included, totals);
            observed += _cluster.Units.Treatment.IsEmpty ? default : Observed(table, j);
        }
        AverageTails(totals, 0);
        return (table, totals, observed);
    }

    /// <summary>Turns the means given S = n into those given S ≥ n, from the top down to the least.</summary>
    [MethodImpl(Kernels.Hot)]
    private void AverageTails(Means[] byCount, int least)
    {
        for (int n = _size - 1; n >= least; n--)
            byCount[n] = (1 - _beyond[n]) * byCount[n] + _beyond[n] * byCount[n + 1];
    }

    /// <summary>At each n, adds the unit's three means given S = n.</summary>
    [MethodImpl(Kernels.Hot)]
    private void AddMeansByCount(OutcomeTable table, int unit, double[] included, Means[] totals)
    {
        _law.Inclusion(unit, included);
        ReadOnlySpan<double> untreated = table.Row(unit, 0);
        ReadOnlySpan<double> treated = table.Row(unit, 1);
        double carriedTreated = 0;
        double carriedUntreated = 0;
        for (int n = 0; n < _size; n++)
        {
            double inside = included[n];
            double outside = 1 - inside;
            totals[n] += new Means(
                inside * carriedTreated + outside * untreated[n],
                inside * carriedTreated + outside * treated[n],
                inside * carriedUntreated + outside * untreated[n]
            );
            carriedTreated = treated[n];
            carriedUntreated = untreated[n];
        }
        totals[_size] += new Means(carriedTreated, carriedTreated, carriedUntreated);
    }
}
