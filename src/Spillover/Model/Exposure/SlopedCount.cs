using System.Runtime.CompilerServices;

namespace Spillover.Model.Exposure;

/// <summary>
/// The coefficients of Π (1 − p + p z), which are the chances of each number treated, and their derivative along d.
/// </summary>
internal sealed class SlopedCount(int most)
{
    // Counts with less mass than this are skipped, which narrows the work for N units from N counts to about 10 √N.
    private const double Negligible = 1e-22;

    // With fewer units, multiplying out is as quick as the closed form.
    private const int FewestForBinomial = 8;

    public double[] Mass { get; } = new double[most + 1];

    public double[] Slope { get; } = new double[most + 1];

    public int Low { get; private set; }

    public int High { get; private set; }

    /// <summary>The same where each unit counts several times.</summary>
    [MethodImpl(Kernels.Hot)]
    public void MultiplyOut(ReadOnlySpan<int> units, ReadOnlySpan<int> strengths, double[] chances, double[] tangents)
    {
        Array.Clear(Mass);
        Array.Clear(Slope);
        Mass[0] = 1;
        Low = High = 0;
        for (int place = 0; place < units.Length; place++)
        {
            double p = chances[units[place]];
            double d = tangents[units[place]];
            for (int s = High; s >= 0; s--)
            {
                Slope[s + strengths[place]] += p * Slope[s] + d * Mass[s];
                Mass[s + strengths[place]] += p * Mass[s];
                Slope[s] = (1 - p) * Slope[s] - d * Mass[s];
                Mass[s] *= 1 - p;
            }

            High += strengths[place];
        }
    }

    [MethodImpl(Kernels.Hot)]
    public void MultiplyOut(ReadOnlySpan<int> units, double[] chances, double[] tangents)
    {
        if (AreAlike(units, chances, tangents))
        {
            Binomial(units.Length, chances[units[0]]);
            return;
        }

        double[] mass = Mass;
        double[] slope = Slope;
        int low = 0;
        int high = 0;
        mass[0] = 1;
        slope[0] = 0;
        foreach (int unit in units)
        {
            double p = chances[unit];
            double d = tangents[unit];
            double below = 0;
            double slopeBelow = 0;
            high++;
            mass[high] = 0;
            slope[high] = 0;
            for (int s = low; s <= high; s++)
            {
                double here = mass[s];
                double slopeHere = slope[s];
                mass[s] = (1 - p) * here + p * below;
                slope[s] = (1 - p) * slopeHere + p * slopeBelow + d * (below - here);
                below = here;
                slopeBelow = slopeHere;
            }

            while (low < high && mass[low] + Math.Abs(slope[low]) < Negligible)
                low++;

            while (low < high && mass[high] + Math.Abs(slope[high]) < Negligible)
                high--;
        }

        Low = low;
        High = high;
    }

    /// <summary>Whether all have one chance that is fixed and not certain, as under type B.</summary>
    private static bool AreAlike(ReadOnlySpan<int> units, double[] chances, double[] tangents)
    {
        foreach (int unit in units)
        {
            if (tangents[unit] != 0 || chances[unit] != chances[units[0]])
                return false;
        }

        return units.Length >= FewestForBinomial && chances[units[0]] is > 0 and < 1;
    }

    /// <summary>Each mass from its neighbour's, outwards from the mode, where none can overflow.</summary>
    private void Binomial(int size, double chance)
    {
        double odds = chance / (1 - chance);
        Low = High = Math.Min(size, (int)((size + 1) * chance));
        Mass[Low] = 1;
        for (; High < size && Mass[High] >= Negligible; High++)
            Mass[High + 1] = Mass[High] * ((size - High) * odds / (High + 1));
        for (; Low > 0 && Mass[Low] >= Negligible; Low--)
            Mass[Low - 1] = Mass[Low] * (Low / ((size - Low + 1) * odds));
        Span<double> masses = Mass.AsSpan(Low, High - Low + 1);
        Kernels.Scale(masses, 1 / Kernels.Sum(masses));
        Array.Clear(Slope, Low, masses.Length);
    }
}
