namespace Spillover.Model.Exposure;

/// <summary>The same sums where all units share one neighbourhood, so that one product serves them all.</summary>
internal sealed class SharedSums(LinkedExposures cluster) : LinkedSums(cluster)
{
    private readonly LinkedExposures _cluster = cluster;
    private readonly int[] _sources = cluster.Links.Shared;
    private readonly SlopedCount _count = new(cluster.Links.Shared.Length);
    private readonly TiltedCount _tilted = new(cluster.Links.Shared.Length);

    public override void PlugIn(OutcomeTable table, Span<Means> values, bool onlyMeanMatters)
    {
        _count.MultiplyOut(_sources, Chances, Tangents);
        for (int unit = 0; unit < values.Length; unit++)
            values[unit] = ValueAmong(_count, unit, table);
    }

    public override void CountWeights(Span<Means> weights)
    {
        int treated = _cluster.Treatment[0] + _cluster.TreatedNeighbours(0);
        _tilted.Centre(Chances[.._sources.Length], treated);
        for (int unit = 0; unit < weights.Length; unit++)
        {
            int own = _cluster.Treatment[unit];
            weights[unit] = UnitWeights(
                unit,
                own,
                Math.Exp(_tilted.LogChance(unit, treated - own) - _cluster.LogCounts[unit])
            );
        }
    }

    protected override Cumulants OfNeighbours(int unit, Cumulants all)
    {
        for (int outsider = _cluster.Units.Size; outsider < _sources.Length; outsider++)
            all += CumulantsOf(outsider);
        return all - CumulantsOf(unit);
    }
}
