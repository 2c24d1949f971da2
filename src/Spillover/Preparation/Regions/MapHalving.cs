namespace Spillover.Preparation.Regions;

/// <summary>Halves a map across its longer side, again and again, and keeps each sampling unit whole.</summary>
internal static class MapHalving
{
    /// <summary>
    /// Each sampling unit's region after so many halvings. Its leading bits are its region after fewer. Each cut leaves this share of the units on its lower side. Those with no place are dealt out in turn.
    /// </summary>
    public static int[] Of(int[] psuOfUnit, Func<int, double[]?> placeOf, int depth, double share)
    {
        Site[] sites = Arrays.Of(psuOfUnit.Max() + 1, psu => new Site(psu));
        for (int unit = 0; unit < psuOfUnit.Length; unit++)
        {
            if (placeOf(unit) is { } place)
                sites[psuOfUnit[unit]].Add(place);
        }

        int[] regions = Arrays.Of(sites.Length, psu => psu % (1 << depth));
        Halve(Array.FindAll(sites, site => site.Units > 0), 0, depth, share, regions);
        return regions;
    }

    private static void Halve(Span<Site> sites, int region, int depth, double share, int[] regions)
    {
        if (depth == 0 || sites.Length < 2)
        {
            foreach (Site site in sites)
                regions[site.Psu] = region << depth;
            return;
        }

        int axis = LongestAxis(sites);
        double[] keys = new double[sites.Length];
        int units = 0;
        for (int place = 0; place < keys.Length; place++)
        {
            keys[place] = sites[place].At(axis);
            units += sites[place].Units;
        }
        keys.AsSpan().Sort(sites);

        int cut = 1;
        for (
            int before = sites[0].Units;
            cut < sites.Length - 1 && before + sites[cut].Units / 2.0 <= share * units;
            cut++
        )
        {
            before += sites[cut].Units;
        }

        Halve(sites[..cut], 2 * region, depth - 1, share, regions);
        Halve(sites[cut..], 2 * region + 1, depth - 1, share, regions);
    }

    private static int LongestAxis(ReadOnlySpan<Site> sites)
    {
        double[] extents = new double[Site.Axes];
        for (int axis = 0; axis < extents.Length; axis++)
        {
            var (least, most) = (double.PositiveInfinity, double.NegativeInfinity);
            foreach (Site site in sites)
                (least, most) = (Math.Min(least, site.At(axis)), Math.Max(most, site.At(axis)));
            extents[axis] = most - least;
        }
        return Array.IndexOf(extents, extents.Max());
    }

    /// <summary>A sampling unit, at the mean of its units' places.</summary>
    private sealed class Site(int psu)
    {
        public const int Axes = 3;

        private readonly double[] _sums = new double[Axes];

        public int Psu => psu;

        public int Units { get; private set; }

        public double At(int axis) => _sums[axis] / Units;

        public void Add(double[] place)
        {
            Kernels.AddScaled(_sums, 1, place);
            Units++;
        }
    }
}
