using MathNet.Numerics.Statistics;

namespace Spillover.Designs.Networks;

/// <summary>A list in which no pair is mutual may hold each two-way link once, and so half of every unit's neighbours.</summary>
internal static class LinkDirection
{
    // Threshold: Links are nominations, and no `link-direction`, if the numbers that units name vary under this share as much as the
    // numbers that name them. In a list of two-way links, those are alike.
    private const double GreatestSpread = 0.5;

    /// <summary>The pairs are sorted and distinct.</summary>
    public static void Ask(List<long> pairs, int units)
    {
        if (
            pairs.Count > 0
            && !pairs.Exists(pair => pairs.BinarySearch(Reversed(pair)) >= 0)
            && !AreNominations(pairs, units)
        )
        {
            throw Ambiguities.LinkDirection.Ask(
                $"Each of the {pairs.Count.Counted("linked pair")} is listed only once."
            );
        }
    }

    public static long Reversed(long pair) => Adjacency.Pair(Adjacency.Ends(pair).Neighbour, Adjacency.Ends(pair).Unit);

    private static bool AreNominations(List<long> pairs, int units)
    {
        double[] naming = new double[units];
        double[] named = new double[units];
        foreach (var (unit, neighbour) in pairs.Select(Adjacency.Ends))
        {
            naming[unit]++;
            named[neighbour]++;
        }

        // Programs list a link from its earlier end or from its later one, which can leave a like number each, but never a circle.
        return naming.PopulationVariance() < GreatestSpread * named.PopulationVariance() && HasCircle(pairs, named);
    }

    /// <summary>Takes away the units that nobody names, until only circles are left.</summary>
    private static bool HasCircle(List<long> pairs, double[] named)
    {
        Stack<int> unnamed = new(Enumerable.Range(0, named.Length).Where(unit => named[unit] == 0));
        while (unnamed.TryPop(out int unit))
        {
            int found = pairs.BinarySearch(Adjacency.Pair(unit, 0));
            for (
                int link = found < 0 ? ~found : found;
                link < pairs.Count && Adjacency.Ends(pairs[link]) is var ends && ends.Unit == unit;
                link++
            )
            {
                if (--named[ends.Neighbour] == 0)
                    unnamed.Push(ends.Neighbour);
            }
        }

        return named.AsSpan().ContainsAnyExcept(0);
    }
}
