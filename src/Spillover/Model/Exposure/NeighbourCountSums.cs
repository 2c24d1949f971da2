namespace Spillover.Model.Exposure;

/// <summary>
/// The exact sums for the law of treatment given an event C on each unit's own count of treated neighbours: none, or at
/// least so many. With M = 1(C)/P(C), a unit's value is its mean given C, plus M times what was observed less that mean.
/// </summary>
internal sealed class NeighbourCountSums : IPolicyLaw
{
    private readonly Exposures _cluster;

    // By unit, Q for each own treatment and count.
    private readonly (double[] Untreated, double[] Treated)[] _given;
    private readonly double[] _masses;

    public NeighbourCountSums(Exposures cluster, int least)
    {
        _cluster = cluster;
        _given = new (double[], double[])[cluster.Units.Size];
        _masses = new double[_given.Length];
        bool Holds(int count) => least == 0 ? count == 0 : count >= least;
        for (int unit = 0; unit < _given.Length; unit++)
        {
            int length = cluster.Neighbours(unit) + 1;
            var (untreated, treated) = _given[unit] = (new double[length], new double[length]);
            cluster.Chances(unit, untreated, treated);
            double chance = 0;
            for (int count = 0; count < length; count++)
                chance += Holds(count) ? untreated[count] + treated[count] : 0;
            for (int count = 0; count < length; count++)
            {
                double scale = Holds(count) && chance > 0 ? 1 / chance : 0;
                ShareTreated +=
                    ((untreated[count] *= scale) + (treated[count] *= scale))
                    * OutcomeTable.Share(count, length - 1)
                    / _given.Length;
            }

            _masses[unit] = !cluster.Units.Treatment.IsEmpty && Holds(cluster.TreatedNeighbours(unit)) ? 1 / chance : 0;
        }
    }

    /// <summary>Of the units' neighbours.</summary>
    public double ShareTreated { get; }

    public void PlugIn(OutcomeTable table, Span<Means> values, bool onlyMeanMatters)
    {
        for (int unit = 0; unit < values.Length; unit++)
        {
            var (untreated, treated) = _given[unit];
            ReadOnlySpan<double> without = table.Row(unit, 0);
            ReadOnlySpan<double> with = table.Row(unit, 1);
            var mean = new Means(
                Kernels.Dot(untreated, without) + Kernels.Dot(treated, with),
                Kernels.Dot(untreated, with) + Kernels.Dot(treated, with),
                Kernels.Dot(untreated, without) + Kernels.Dot(treated, without)
            );
            values[unit] = _masses[unit] == 0 ? mean : mean + _masses[unit] * (Observed(table, unit) + -1 * mean);
        }
    }

    public void PatternWeights(Span<Means> weights)
    {
        for (int unit = 0; unit < weights.Length; unit++)
        {
            weights[unit] =
                _masses[unit] == 0 ? default : _masses[unit] * Means.Weights(1, _cluster.OwnInverse(unit), Own(unit));
        }
    }

    public void CountWeights(Span<Means> weights)
    {
        for (int unit = 0; unit < weights.Length; unit++)
        {
            int count = _cluster.TreatedNeighbours(unit);
            var (untreated, treated) = (_given[unit].Untreated[count], _given[unit].Treated[count]);
            weights[unit] =
                _masses[unit] == 0
                    ? default
                    : _masses[unit]
                        * Means.Weights(1, (untreated + treated) / (Own(unit) == 1 ? treated : untreated), Own(unit));
        }
    }

    public ReadOnlySpan<UnitMoments> Moments(CountScale[] scales)
    {
        var moments = new UnitMoments[_given.Length];
        for (int unit = 0; unit < moments.Length; unit++)
        {
            Powers untreated = default;
            Powers treated = default;
            for (int count = 0; count < _given[unit].Treated.Length; count++)
            {
                Powers powers = Powers.Of(scales[unit].Apply(count));
                untreated += _given[unit].Untreated[count] * powers;
                treated += _given[unit].Treated[count] * powers;
            }

            Powers observed = Powers.Of(scales[unit].Apply(_cluster.TreatedNeighbours(unit)));
            moments[unit] = new UnitMoments(
                untreated,
                treated,
                _masses[unit] * ((1 - Own(unit)) * observed + -1 * untreated),
                _masses[unit] * (Own(unit) * observed + -1 * treated)
            );
        }

        return moments;
    }

    private int Own(int unit) => _cluster.Units.Treatment[unit];

    private Means Observed(OutcomeTable table, int unit)
    {
        int count = _cluster.TreatedNeighbours(unit);
        return new Means(table[unit, Own(unit), count], table[unit, 1, count], table[unit, 0, count]);
    }
}
