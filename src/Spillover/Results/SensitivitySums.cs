namespace Spillover.Results;

/// <summary>
/// What bounds the bias from a hidden confounder, averaged as the estimates are. For each slice there are the squared
/// residual, then for each policy value and mean the squared weight, then for each pair of policy values and each mean
/// the squared difference of weights.
/// </summary>
internal sealed record SensitivitySums(int PolicyValues, int[] Pairs, double[][] Slices)
{
    public static int Pair(int first, int second, int policyValues) =>
        Math.Max(first, second) * policyValues + Math.Min(first, second);

    public double ResidualVariance(Slice slice) => Slices[slice.FirstPoint / PolicyValues][0];

    /// <summary>ν² for an effect; null for a pair of policy values that was not kept.</summary>
    public double? WeightVariance(RowPlace row)
    {
        double[] sums = Slices[row.Slice.FirstPoint / PolicyValues];

        // No unit has weight in both a mean if treated and a mean if untreated.
        if (row.Estimand is Estimand.Direct or Estimand.Total)
        {
            return sums[1 + row.Point * Means.Count + 1]
                + sums[1 + (row.Estimand == Estimand.Direct ? row.Point : row.Reference) * Means.Count + 2];
        }

        int pair = Array.BinarySearch(Pairs, Pair(row.Point, row.Reference, PolicyValues));
        int mean = row.Estimand switch
        {
            Estimand.SpilloverTreated => 1,
            Estimand.SpilloverUntreated => 2,
            _ => 0,
        };
        return pair < 0 ? null : sums[1 + (PolicyValues + pair) * Means.Count + mean];
    }
}

/// <summary>The first repeat refitted without some covariates: its sums, and its estimate of each series.</summary>
internal sealed record BenchmarkFit(SensitivitySums Sensitivity, double[] Means);
