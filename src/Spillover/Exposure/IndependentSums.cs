using System.Runtime.CompilerServices;
using Spillover.Learning.Numerics;
using Spillover.Nuisance;

namespace Spillover.Exposure;

/// <summary>The exact sums for a policy that treats units independently; docs/method.md has the algebra.</summary>
internal sealed class IndependentSums(ClusterExposures cluster) : IndependentLaw(cluster.Units.Size)
{
    // Counts with less mass than this are skipped, which narrows a large cluster's work from N counts to about 10 √N.
    private const double Negligible = 1e-22;

    private readonly int _size = cluster.Units.Size;
    private readonly double[] _mass = new double[cluster.Units.Size + 1],
        _slope = new double[cluster.Units.Size + 1];
    private TiltedCount? _tilted;
    private double? _logObserved;
    private int _low,
        _high;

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
        MultiplyOut();
        double[] mass = _mass,
            slope = _slope;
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
            int first = upwards ? _low : _high - 1,
                steps = upwards ? Math.Min(_high, _size - 1) - _low + 1 : _high - Math.Max(_low, 1) + 1;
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

    /// <summary>The coefficients of Π (1 − p + p z), and their derivative along d.</summary>
    [MethodImpl(Kernels.Hot)]
    private void MultiplyOut()
    {
        double[] mass = _mass,
            slope = _slope;
        int low = 0,
            high = 0;
        mass[0] = 1;
        slope[0] = 0;
        for (int j = 0; j < _size; j++)
        {
            double p = Chances[j],
                q = 1 - p,
                d = Tangents[j],
                below = 0,
                slopeBelow = 0;
            high++;
            mass[high] = 0;
            slope[high] = 0;
            for (int s = low; s <= high; s++)
            {
                double here = mass[s],
                    slopeHere = slope[s];
                mass[s] = q * here + p * below;
                slope[s] = q * slopeHere + p * slopeBelow + d * (below - here);
                below = here;
                slopeBelow = slopeHere;
            }
            while (low < high && mass[low] + Math.Abs(slope[low]) < Negligible)
                low++;
            while (low < high && mass[high] + Math.Abs(slope[high]) < Negligible)
                high--;
        }
        _low = low;
        _high = high;
    }
}
