using System.Runtime.CompilerServices;

namespace Spillover.Model.Exposure;

/// <summary>The exact sums for a policy that treats units independently; docs/method.md has the algebra.</summary>
internal sealed class IndependentSums(ClusterExposures cluster) : IndependentLaw(cluster.Units.Size, cluster.Units.Size)
{
    private readonly int _size = cluster.Units.Size;
    private readonly int[] _units = Kernels.Sequence(cluster.Units.Size);
    private readonly SlopedCount _count = new(cluster.Units.Size);
    private TiltedCount? _tilted;
    private double? _logObserved;

    public override void PatternWeights(Span<Means> weights)
    {
        var treatment = cluster.Units.Treatment;
        _logObserved ??= cluster.Law.LogProbability(treatment);
        double ratio = Math.Exp(TreatmentLaw.LogProduct(Chances, treatment, out int zeros) - _logObserved.Value);
        for (int j = 0; j < _size; j++)
        {
            double own = treatment[j] == 1 ? Chances[j] : 1 - Chances[j];
            double withoutOwn =
                zeros == 0 ? ratio / own
                : zeros == 1 && own == 0 ? ratio
                : 0;
            weights[j] = Means.Weights(zeros == 0 ? ratio : 0, withoutOwn, treatment[j]);
        }
    }

    public override void CountWeights(Span<Means> weights)
    {
        double[] logObserved = cluster.LogObserved();
        _tilted ??= new TiltedCount(_size);
        _tilted.Centre(Chances, cluster.TreatedCount);
        for (int j = 0; j < _size; j++)
        {
            weights[j] = UnitWeights(
                j,
                cluster.Units.Treatment[j],
                Math.Exp(_tilted.LogChance(j, cluster.TreatedNeighbours(j)) - logObserved[j])
            );
        }
    }

    [MethodImpl(Kernels.Hot)]
    public override void PlugIn(OutcomeTable table, Span<Means> values, bool onlyMeanMatters)
    {
        _count.MultiplyOut(_units, Chances, Tangents);
        for (int unit = 0; unit < _size; unit++)
            values[unit] = ValueAmong(_count, unit, table);
    }

    protected override Cumulants OfNeighbours(int unit, Cumulants all) => all - CumulantsOf(unit);
}
