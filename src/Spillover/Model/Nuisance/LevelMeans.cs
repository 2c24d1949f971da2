namespace Spillover.Model.Nuisance;

/// <summary>
/// Encodes a category by its levels' mean of some response among the training clusters, shrunk towards the overall mean.
/// Nothing of a cluster's own responses reaches its feature.
/// </summary>
internal static class LevelMeans
{
    // A training unit's mean leaves out a fold of the clusters, its own among them, or a model would trust it too much.
    private const int InnerFolds = 5;

    // Threshold: A large category's levels are encoded only if they differ by so many standard errors. Otherwise they
    // give a model nothing but noise.
    private const double LeastScore = 2.5;

    public static double[] Of(ClusteredData data, int[] levels, int[] training, Func<int, double> response)
    {
        int[] known = Array.FindAll(training, unit => !double.IsNaN(response(unit)));
        double centre = known.Length == 0 ? 0 : known.Average(response);
        if (!(Agreement(data, levels, known, unit => response(unit) - centre) >= LeastScore))
            return new double[levels.Length];

        Tally[][] byFold = Arrays.Of(levels.Max() + 1, _ => new Tally[InnerFolds]);
        int[] folds = Fold.Assign(data.Clusters.Length, InnerFolds, seed: 0);
        foreach (int unit in known)
            byFold[levels[unit]][folds[data.ClusterOf[unit]]] += new Tally(1, response(unit));

        // The other folds are added up afresh. A total less one's own fold would keep a trace of that fold in its
        // rounding, and trees find it.
        Tally Without(Tally[] level, int fold)
        {
            Tally sum = level.Where((_, other) => other != fold).Aggregate((first, second) => first + second);
            return sum with { Sum = sum.Sum - sum.Count * centre };
        }

        Tally[] totals = Array.ConvertAll(byFold, level => Without(level, fold: -1));
        Tally[][] others = Array.ConvertAll(byFold, level => Arrays.Of(InnerFolds, fold => Without(level, fold)));
        double prior = PriorCount(totals, known.Sum(unit => Math.Pow(response(unit) - centre, 2)));
        double Shrunk(Tally tally) => tally.Sum / (tally.Count + prior);

        double[] means = Array.ConvertAll(levels, level => Shrunk(totals[level]));
        foreach (int unit in training)
            means[unit] = Shrunk(others[levels[unit]][folds[data.ClusterOf[unit]]]);
        return means;
    }

    /// <summary>How far different clusters' residuals agree within a level, as a z-score. Each cluster's units must lie together.</summary>
    public static double Agreement(ClusteredData data, int[] levels, int[] units, Func<int, double> residual)
    {
        var totals = new (double Sum, double Squares, double OfCluster, int Cluster)[levels.Max() + 1];
        double products = 0;
        double variance = 0;
        void Close(int place, int nextCluster)
        {
            var (sum, squares, own, _) = totals[place];
            products += own * sum;
            variance += own * own * squares;
            totals[place] = (sum + own, squares + own * own, 0, nextCluster);
        }

        foreach (int unit in units)
        {
            if (totals[levels[unit]].Cluster != data.ClusterOf[unit])
                Close(levels[unit], data.ClusterOf[unit]);
            totals[levels[unit]].OfCluster += residual(unit);
        }
        for (int level = 0; level < totals.Length; level++)
            Close(level, -1);
        return products / Math.Sqrt(variance);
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
