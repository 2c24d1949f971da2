namespace Spillover.Results;

/// <summary>
/// What bounds the bias from a hidden confounder, averaged as the estimates are. For each slice of the cube there
/// are the squared residual, then for each policy value and mean the squared weight, then for each pair of policy
/// values and each mean the squared difference of weights.
/// </summary>
internal sealed record SensitivitySums(int PolicyValues, int[] Pairs, double[][] Slices)
{
    public static int Pair(int first, int second, int policyValues) =>
        Math.Max(first, second) * policyValues + Math.Min(first, second);

    public double ResidualVariance(PolicyCube cube, RowDefinition row) => Slices[cube.SliceOf(row.Series[0])][0];

    /// <summary>ν² for an effect; null for a pair of policy values that was not kept.</summary>
    public double? WeightVariance(PolicyCube cube, RowDefinition row)
    {
        if (row.Series is not [{ Point: { } point } first, { Point: { } other } second])
            return null;
        double[] sums = Slices[cube.SliceOf(first)];
        double At(int place, SeriesKey key) => sums[1 + place * Means.Count + PolicyCube.MeanOf(key)];

        // No unit has weight in both a mean if treated and a mean if untreated.
        if (first.Estimand != second.Estimand)
            return At(point, first) + At(other, second);
        int pair = Array.BinarySearch(Pairs, Pair(point, other, PolicyValues));
        return pair < 0 ? null : At(PolicyValues + pair, first);
    }
}

/// <summary>
/// The first repeat refitted without some covariates: its sums, and its estimate at each place of the cube.
/// </summary>
internal sealed record BenchmarkFit(SensitivitySums Sensitivity, double[] Means);
