namespace Spillover.Preparation.Regions;

/// <summary>
/// Finds the regions of a map that can be taken as independent. Outcomes are alike far beyond any radius. That does no harm
/// where treatment is scattered, so the reach of the treatment's pattern sets the regions, and no outcome is consulted.
/// </summary>
internal sealed class TreatmentReach
{
    // Threshold: A map is halved at most so many times, since more regions than that add nothing to the degrees of freedom.
    private const int Deepest = 8;

    // Threshold: It is halved at least so many times for the errors, since fewer regions give no usable variance.
    private const int Shallowest = 3;

    // Threshold: A treatment's pattern lies within regions of some size if merging them by fours raises its squared totals
    // by less than this factor.
    private const double MostGrowth = 1.35;

    // Threshold: Treatment comes in patches if regions raise its squared totals by so many times the noise of that sum, since
    // several sizes are tried.
    private const double LeastScore = 3;

    // Threshold: They must also exceed by this factor what the clusters or the dependent pairs allow for, or an interval would
    // lose under three points of coverage.
    private const double LeastExcess = 1.25;

    // A border may happen to cut a patch in the middle, so the map is also cut to either side of the median.
    private static readonly double[] Cuts = [0.5, 0.42, 0.58];

    private readonly Units _units;
    private readonly int[] _psuOf;
    private readonly int _depth;
    private readonly int[][] _halvings;

    public TreatmentReach(Units units, Func<int, double[]?> placeOf)
    {
        _units = units;
        _psuOf = FeatureMatrix.Gather(units.Psus, units.Data.ClusterOf);
        _depth = Math.Min(Deepest, (int)Math.Log2(units.Psus.Max() + 1));
        _halvings = Array.ConvertAll(Cuts, share => MapHalving.Of(_psuOf, placeOf, _depth, share));
    }

    /// <summary>Each cluster's region, from 0; null where treatment is scattered.</summary>
    public int[]? Regions()
    {
        double[][] patterns =
        [
            .. _units
                .Roles.Exposures.Select(column => _units.Data.Values(column.Name))
                .Prepend(_units.Dose)
                .Select(NetTotals),
        ];
        if (_depth <= Shallowest || Array.Find(patterns, IsPatchy) is not { } patchy)
            return null;

        // A computed exposure is always alike among neighbours, so it has a say only in how large the regions are.
        double[] exposure = NetTotals(_units.Exposure);
        int depth = patterns.Append(exposure).Where(totals => totals.ContainsAnyExcept(0)).Min(Reach) - 1;
        int[] wholest = _halvings.MaxBy(halving => Squares(patchy, halving, depth))!;
        int[] regions = Array.ConvertAll(_units.Psus, psu => wholest[psu] >> (_depth - depth));
        int[] used = [.. regions.Distinct().Order()];
        return used.Length < 2 ? null : Array.ConvertAll(regions, region => Array.BinarySearch(used, region));
    }

    /// <summary>By sampling unit, the weighted total of what the covariates leave of a column.</summary>
    private double[] NetTotals(double[] column)
    {
        ClusteredData data = _units.Data;
        double[] net = LinearIndex.Residuals(
            data.Eligible is null ? column : AmongEligible(column),
            _units.Covariates.Own(LargeCategory.Absorbed)
        );
        double[] weights = _units.Weights;
        double centre = Kernels.Dot(net, weights) / Kernels.Sum(weights);
        double[] totals = new double[_halvings[0].Length];
        for (int unit = 0; unit < net.Length; unit++)
            totals[_psuOf[unit]] += weights[unit] * (net[unit] - centre);
        return totals;
    }

    private double[] AmongEligible(double[] column) =>
        [.. column.Select((value, unit) => _units.Data.IsEligible(unit) || value != 0 ? value : double.NaN)];

    private bool IsPatchy(double[] totals)
    {
        double own = Kernels.Dot(totals, totals);
        double[] squares = Array.ConvertAll(totals, total => total * total);
        double Noise(int depth) => Math.Sqrt(2 * Math.Max(0, Squares(squares, depth) - Kernels.Dot(squares, squares)));
        double[] telling =
        [
            .. Enumerable
                .Range(Shallowest, _depth - Shallowest + 1)
                .Where(depth => Squares(totals, depth) - own > LeastScore * Noise(depth))
                .SelectMany(depth => _halvings.Select(halving => Squares(totals, halving, depth))),
        ];
        return telling is not []
            && telling.Max() > LeastExcess * (own + (_units.Neighbours.Dependence?.Dependents.Between(totals) ?? 0));
    }

    /// <summary>The greatest depth whose regions hold the pattern.</summary>
    private int Reach(double[] totals)
    {
        int depth = _depth;
        while (depth > Shallowest + 1 && Squares(totals, depth - 2) >= MostGrowth * Squares(totals, depth))
            depth--;
        return depth;
    }

    /// <summary>The sum over the regions at a depth of their squared totals, averaged over the ways of cutting.</summary>
    private double Squares(double[] byPsu, int depth) => _halvings.Average(halving => Squares(byPsu, halving, depth));

    private double Squares(double[] byPsu, int[] halving, int depth)
    {
        double[] sums = new double[1 << depth];
        for (int psu = 0; psu < byPsu.Length; psu++)
            sums[halving[psu] >> (_depth - depth)] += byPsu[psu];
        return Kernels.Dot(sums, sums);
    }
}
