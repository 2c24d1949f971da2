using System.Runtime.CompilerServices;
using Spillover.Learning.Numerics;

namespace Spillover.Exposure;

/// <summary>
/// The exact sums for a policy that treats units independently, with products over each unit's own neighbours.
/// </summary>
internal sealed class LinkedSums(LinkedExposures cluster) : IndependentLaw(cluster.Units.Size)
{
    private readonly SlopedCount _count = new(Enumerable.Range(0, cluster.Units.Size).Max(cluster.Neighbours));
    private readonly double[] _logOwn = new double[cluster.Units.Size];

    [MethodImpl(Kernels.Hot)]
    public override void PlugIn(OutcomeTable table, Span<Means> values, bool onlyMeanMatters)
    {
        double[] mass = _count.Mass;
        double[] slope = _count.Slope;
        for (int unit = 0; unit < values.Length; unit++)
        {
            _count.MultiplyOut(cluster.Members(unit), Chances, Tangents);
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
        ReadOnlySpan<int> treatment = cluster.Units.Treatment;
        double[] logObserved = cluster.LogPatterns;
        for (int unit = 0; unit < weights.Length; unit++)
            _logOwn[unit] = Math.Log(treatment[unit] == 1 ? Chances[unit] : 1 - Chances[unit]);

        for (int unit = 0; unit < weights.Length; unit++)
        {
            double log = -logObserved[unit];
            foreach (int member in cluster.Members(unit))
                log += _logOwn[member];

            weights[unit] = UnitWeights(unit, treatment[unit], Math.Exp(log));
        }
    }

    public override void CountWeights(Span<Means> weights)
    {
        for (int unit = 0; unit < weights.Length; unit++)
        {
            _count.MultiplyOut(cluster.Members(unit), Chances, Tangents);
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
        foreach (int member in cluster.Members(unit))
            sum += CumulantsOf(member);

        return sum;
    }
}
