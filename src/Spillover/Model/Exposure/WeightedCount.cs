using System.Runtime.CompilerServices;

namespace Spillover.Model.Exposure;

/// <summary>The law of a count in which each neighbour has a strength w, and so the factor 1 − p + p z^w.</summary>
internal static class WeightedCount
{
    /// <summary>
    /// Writes H(t, s) for the law's first unit, whose neighbours are the rest. An intercept weights each plain count, so that is
    /// then followed too.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    public static void Exposure(
        TreatmentLaw law,
        ReadOnlySpan<int> strengths,
        Span<double> untreated,
        Span<double> treated
    )
    {
        int width = untreated.Length;
        int step = law.IsIndependent ? 0 : width;
        int counts = law.IsIndependent ? 1 : strengths.Length + 1;
        double[] joint = new double[counts * width];
        joint[0] = 1;
        int last = 0;
        for (int place = 0; place < strengths.Length; place++)
        {
            double chance = law.Chances[1 + place];
            int shift = step + strengths[place];
            for (int cell = last; cell >= 0; cell--)
            {
                joint[cell + shift] += chance * joint[cell];
                joint[cell] *= 1 - chance;
            }

            last += shift;
        }

        untreated.Clear();
        treated[..width].Clear();
        for (int count = 0; count < counts; count++)
        {
            ReadOnlySpan<double> row = joint.AsSpan(count * width, width);
            if (!row.ContainsAnyExcept(0))
                continue;
            Kernels.AddScaled(
                untreated,
                (1 - law.Chances[0]) * Math.Exp(Math.Min(700, law.LogCountWeight(count))),
                row
            );
            Kernels.AddScaled(
                treated[..width],
                law.Chances[0] * Math.Exp(Math.Min(700, law.LogCountWeight(count + 1))),
                row
            );
        }
    }
}
