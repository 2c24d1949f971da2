using Spillover.Data;
using Spillover.Learning;

namespace Spillover.Nuisance;

/// <summary>
/// A model's features in one fold. A category too large for indicators enters by its level's mean treatment and mean
/// outcome among the training clusters, so nothing of a held-out cluster's own responses reaches its predictions.
/// </summary>
internal sealed class FoldFeatures
{
    // A training unit's means leave out a part of the clusters, its own among them, or the model would trust them too
    // much.
    private const int Parts = 5;

    private readonly List<double[]> _columns;

    public FoldFeatures(ClusteredData data, ModelInputs inputs, int[] training)
    {
        _columns = [.. inputs.Features.Select(feature => feature.Values)];
        foreach (int[] levels in inputs.LargeCategories)
        {
            _columns.Add(LevelMeans(data, levels, training, unit => data.Treatment[unit]));
            _columns.Add(LevelMeans(data, levels, training, unit => data.Outcome[unit]));
        }
    }

    public IEnumerable<double[]> At(int[] units) => _columns.Select(column => FeatureMatrix.Gather(column, units));

    private static double[] LevelMeans(ClusteredData data, int[] levels, int[] training, Func<int, double> response)
    {
        int[] known = Array.FindAll(training, unit => !double.IsNaN(response(unit)));
        double centre = known.Length == 0 ? 0 : known.Average(response);
        var totals = new Tally[levels.Max() + 1];
        var byPart = new Tally[totals.Length * Parts];
        int[] parts = Fold.Assign(data.Clusters.Length, Parts, seed: 0);
        int Slot(int unit) => levels[unit] * Parts + parts[data.ClusterOf[unit]];
        foreach (int unit in known)
        {
            var one = new Tally(1, response(unit) - centre);
            totals[levels[unit]] += one;
            byPart[Slot(unit)] += one;
        }

        double prior = PriorCount(totals, known.Sum(unit => Math.Pow(response(unit) - centre, 2)));
        double[] means = Array.ConvertAll(levels, level => totals[level].Sum / (totals[level].Count + prior));
        foreach (int unit in training)
        {
            means[unit] =
                (totals[levels[unit]].Sum - byPart[Slot(unit)].Sum)
                / (totals[levels[unit]].Count - byPart[Slot(unit)].Count + prior);
        }
        return means;
    }

    /// <summary>The variance within levels over that between them, from a one-way analysis of variance.</summary>
    private static double PriorCount(Tally[] totals, double squares)
    {
        Tally[] seen = Array.FindAll(totals, level => level.Count > 0);
        double units = seen.Sum(level => level.Count);
        double explained = seen.Sum(level => level.Sum * level.Sum / level.Count);
        double within = (squares - explained) / (units - seen.Length);
        double between = (explained - within * seen.Length) / units;
        return between > 0 ? Math.Clamp(within / between, 0.5, 100) : 100;
    }

    private readonly record struct Tally(double Count, double Sum)
    {
        public static Tally operator +(Tally a, Tally b) => new(a.Count + b.Count, a.Sum + b.Sum);
    }
}
