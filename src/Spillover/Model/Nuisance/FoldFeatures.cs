namespace Spillover.Model.Nuisance;

/// <summary>
/// A model's features in one fold, made from the training clusters alone. A model whose chances will be divided by is
/// also kept from learning a certainty from a handful of units.
/// </summary>
internal sealed class FoldFeatures
{
    // Threshold: A level whose units all share one response is kept only if chance would do that less often than this.
    // Otherwise it would separate the fit.
    private const double LeastChance = 1e-3;

    // Threshold: It must also lie in so many clusters, since one cluster's units are alike anyway.
    private const int FewestClusters = 3;

    private readonly double[][] _columns;

    private FoldFeatures(IEnumerable<double[]> columns) => _columns = [.. columns];

    public static FoldFeatures ForOutcome(ClusteredData data, ModelInputs inputs, int[] training) =>
        new([.. inputs.Features.Select(feature => feature.Values), .. OfConfounding(data, inputs, training)]);

    public static FoldFeatures ForTreatment(ClusteredData data, ModelInputs inputs, int[] training) =>
        new([
            .. inputs
                .Features.Select(feature => feature.Values)
                .Where(values =>
                    !Separates(data, values, training, unit => data.Treatment[unit] == 1)
                    && !Separates(data, values, training, unit => data.Treatment[unit] == 0)
                ),
            .. OfConfounding(data, inputs, training),
        ]);

    public static FoldFeatures ForBeingSeen(
        ClusteredData data,
        ModelInputs inputs,
        int[] training,
        Func<int, bool> isSeen
    ) =>
        new([
            .. inputs
                .Features.Select(feature => feature.Values)
                .Where(values => !Separates(data, values, training, unit => !isSeen(unit))),
            .. inputs.LargeCategories.Select(levels =>
                LevelMeans.Of(data, levels, training, unit => isSeen(unit) ? 1 : 0)
            ),
        ]);

    public IEnumerable<double[]> At(int[] units) => _columns.Select(column => FeatureMatrix.Gather(column, units));

    private static IEnumerable<double[]> OfConfounding(ClusteredData data, ModelInputs inputs, int[] training) =>
        inputs.LargeCategories.SelectMany(levels =>
            new[] { inputs.Outcome }
                .OfType<double[]>()
                .Select(outcome => LevelMeans.Of(data, levels, training, unit => outcome[unit]))
                .Prepend(LevelMeans.Of(data, levels, training, unit => data.Treatment[unit]))
        );

    /// <summary>Whether this is an indicator of a few training units, for all of which something happens to hold.</summary>
    private static bool Separates(ClusteredData data, double[] values, int[] training, Func<int, bool> holds)
    {
        if (values.AsSpan().ContainsAnyExcept(0, 1))
            return false;

        double rarer = 2 * values.Count(1) <= values.Length ? 1 : 0;
        IEnumerable<int> inside = training.Where(unit => values[unit] == rarer);
        if (!inside.Any() || !inside.All(holds))
            return false;

        double chance = Math.Pow((double)training.Count(holds) / training.Length, inside.Count());
        return chance > LeastChance || inside.DistinctBy(unit => data.ClusterOf[unit]).Count() < FewestClusters;
    }
}
