namespace Spillover.Designs.Trials.Lotteries;

/// <summary>
/// The law of some units' treatments where a fixed number was drawn in each block. It is
/// hypergeometric if they share a block; otherwise it is that of the one block that would make
/// their count vary as much.
/// </summary>
internal sealed class FixedNumbers(ClusteredData data, AssignedGroups groups, double[] chances)
{
    // An impossible count must not make a logarithm infinite.
    private const double Impossible = 1e-30;

    private readonly Dictionary<int, int> _sizes = Enumerable
        .Range(0, data.UnitCount)
        .Where(data.IsEligible)
        .CountBy(unit => groups.BlockOfUnit[unit])
        .ToDictionary();

    public TreatmentLaw Law(double[] own, int[] units, int[] others)
    {
        int treated = others.Sum(unit => data.Treatment[unit]);
        Func<int, double> ofAll = LogWeight([.. units, .. others]);
        double given = LogWeight(others)(treated);
        return new TreatmentLaw(own, count => ofAll(count + treated) - given);
    }

    /// <summary>By count, how much likelier each of its patterns is than under coins.</summary>
    private Func<int, double> LogWeight(int[] units)
    {
        int[] drawn = Array.FindAll(units, data.IsEligible);
        double pairs = drawn
            .CountBy(unit => groups.BlockOfUnit[unit])
            .Sum(block => block.Value * (block.Value - 1.0) / Math.Max(1, _sizes[block.Key] - 1));
        if (pairs == 0)
            return _ => 0;
        double size = 1 + drawn.Length * (drawn.Length - 1.0) / pairs;
        double treated = size * drawn.Average(unit => chances[unit]);
        return count =>
            LogFalling(treated, count)
            + LogFalling(size - treated, drawn.Length - count)
            - LogFalling(size, drawn.Length);
    }

    /// <summary>Of x(x − 1)…(x − n + 1)/xⁿ.</summary>
    private static double LogFalling(double from, int terms)
    {
        double log = 0;
        for (int term = 1; term < terms; term++)
            log += Math.Log(Math.Max(Impossible, 1 - term / from));
        return log;
    }
}
