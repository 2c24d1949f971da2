using System.Runtime.CompilerServices;

namespace Spillover.Model.Exposure;

/// <summary>
/// The exact sums for a policy that treats units independently, with products over each unit's own neighbours.
/// </summary>
internal class LinkedSums(LinkedExposures cluster) : IndependentLaw(cluster.Units.Size, cluster.Links.Sources)
{
    private readonly SlopedCount _count = new(Enumerable.Range(0, cluster.Units.Size).Max(cluster.Neighbours));
    private readonly double[] _logOwn = new double[cluster.Links.Sources];

    [MethodImpl(Kernels.Hot)]
    public override void PlugIn(OutcomeTable table, Span<Means> values, bool onlyMeanMatters)
    {
        double[] mass = _count.Mass;
        double[] slope = _count.Slope;
        for (int unit = 0; unit < values.Length; unit++)
        {
            Count(unit);
            ReadOnlySpan<double> untreated = table.Row(unit, 0);
            ReadOnlySpan<double> treated = table.Row(unit, 1);
            Means value = default;
            for (int count = _count.Low; count <= _count.High; count++)
            {
                value += UnitValue(
                    unit,
                    mass[count] * untreated[count],
                    mass[count] * treated[count],
                    slope[count] * untreated[count],
                    slope[count] * treated[count]
                );
            }

            values[unit] = value;
        }
    }

    [MethodImpl(Kernels.Hot)]
    public override void PatternWeights(Span<Means> weights)
    {
        ReadOnlySpan<int> treatment = cluster.Treatment;
        double[] logObserved = cluster.LogPatterns;
        for (int unit = 0; unit < _logOwn.Length; unit++)
            _logOwn[unit] = Math.Log(treatment[unit] == 1 ? Chances[unit] : 1 - Chances[unit]);

        for (int unit = 0; unit < weights.Length; unit++)
        {
            double log = -logObserved[unit];
            foreach (int member in cluster.Links.Members(unit))
                log += _logOwn[member];

            weights[unit] = UnitWeights(unit, treatment[unit], Math.Exp(log));
        }
    }

    public override void CountWeights(Span<Means> weights)
    {
        for (int unit = 0; unit < weights.Length; unit++)
        {
            Count(unit);
            int count = cluster.TreatedNeighbours(unit);
            double chance = count >= _count.Low && count <= _count.High ? _count.Mass[count] : 0;
            weights[unit] = UnitWeights(
                unit,
                cluster.Units.Treatment[unit],
                Math.Exp(Math.Log(chance) - cluster.LogCounts[unit])
            );
        }
    }

    protected override Cumulants OfNeighbours(int unit, Cumulants all)
    {
        Cumulants sum = default;
        ReadOnlySpan<int> members = cluster.Links.Members(unit);
        ReadOnlySpan<int> strengths = cluster.Links.Strengths(unit);
        for (int place = 0; place < members.Length; place++)
        {
            sum += strengths.IsEmpty
                ? CumulantsOf(members[place])
                : CumulantsOf(members[place]).Times(strengths[place]);
        }
        return sum;
    }

    private void Count(int unit)
    {
        if (cluster.Links.HasStrengths)
            _count.MultiplyOut(cluster.Links.Members(unit), cluster.Links.Strengths(unit), Chances, Tangents);
        else
            _count.MultiplyOut(cluster.Links.Members(unit), Chances, Tangents);
    }
}
