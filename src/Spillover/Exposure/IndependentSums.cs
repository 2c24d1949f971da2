using System.Runtime.CompilerServices;
using Spillover.Learning.Numerics;
using Spillover.Nuisance;

namespace Spillover.Exposure;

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
        double[] mass = _count.Mass;
        double[] slope = _count.Slope;
        int low = _count.Low;
        int high = _count.High;
        for (int j = 0; j < _size; j++)
        {
            double p = Chances[j],
                d = Tangents[j];
            ReadOnlySpan<double> untreated = table.Row(j, 0),
                treated = table.Row(j, 1);

            // Divides unit j out of the product, from the end at which errors shrink: upwards for p ≤ ½, else
            // downwards.
            bool upwards = p <= 0.5;
            int direction = upwards ? 1 : -1,
                shift = upwards ? 0 : 1;
            int first = upwards ? low : high - 1;
            int steps = upwards ? Math.Min(high, _size - 1) - low + 1 : high - Math.Max(low, 1) + 1;
            double inverse = 1 / (upwards ? 1 - p : p),
                carried = (upwards ? p : 1 - p) * inverse,
                pull = direction * d * inverse;
            double f = 0,
                fSlope = 0,
                v0 = 0,
                v1 = 0,
                slope0 = 0,
                slope1 = 0;
            for (int s = first; steps > 0; s += direction, steps--)
            {
                double next = mass[s + shift] * inverse - carried * f;
                fSlope = slope[s + shift] * inverse + pull * (next - f) - carried * fSlope;
                f = next;
                v0 += f * untreated[s];
                v1 += f * treated[s];
                slope0 += fSlope * untreated[s];
                slope1 += fSlope * treated[s];
            }
            values[j] = UnitValue(j, v0, v1, slope0, slope1);
        }
    }

    protected override Cumulants OfNeighbours(int unit, Cumulants all) => all - CumulantsOf(unit);
}
