namespace Spillover.Designs.Observational;

/// <summary>
/// Notices data that come from a trial but are analysed as if observed, and looks for the column of its arms.
/// </summary>
internal static class RandomisationSigns
{
    // Threshold: Smaller clusters are left out of `looks-like-trial`, since they can have only a few shares.
    private const int SmallestCluster = 8;

    // Threshold: A column with more levels is not offered as the arm, since few trials have so many.
    private const int MostLevels = 6;

    // Threshold: So many clusters are needed for each bunch of shares, since fewer fall into bunches by chance.
    private const int ClustersForEachBunch = 15;

    // Threshold: Bunches must lie so many of their own deviations apart. Cutting a normal into bunches leaves under 3,
    // and a uniform 3.5.
    private const double LeastGap = 4.5;

    // Threshold: Some bunch must lie this far from none and all, where treatment that is merely clustered gathers.
    private const double Edge = 0.15;

    // Threshold: A bunch may vary by this multiple of the binomial variance, since a trial's shares vary by no more
    // than coin flips make them.
    private const double MostDispersion = 1.5;

    // Threshold: A column is offered as the arm if it explains this share of the variance of the clusters' shares, as
    // an arm would.
    private const double LeastExplained = 0.5;

    // Threshold: Each bunch must hold this share of the clusters, or it is a few outliers.
    private const double SmallestBunch = 0.1;

    public static Check Check { get; } = Check.MarkingNone("looks-like-trial");

    public static Notice? Of(ClusteredData data, ColumnRoles roles, AnalysisOptions options)
    {
        Notice? sign = ClusterAssignment.Of(data, options) ?? Bunched(data);
        return sign is null || Candidates(data, roles) is not [_, ..] names
            ? sign
            : sign with
            {
                Message = $"{sign.Message} The arm could be {names.Select(Phrases.Quoted).Listed()}.",
                Remedies = [.. names.Select(ByDesign)],
            };
    }

    /// <summary>
    /// The same analysis by a trial's design, which has no use for policies or a model of treatment.
    /// </summary>
    public static Remedy ByDesign(string arm) =>
        new(options =>
            options with
            {
                Arm = arm,
                Policies = [],
                Shape = default,
                Dependence = default,
                Estimator = default,
                Benchmark = [],
                PropensityCovariates = null,
                Subsample = null,
            }
        );

    private static double Share(Cluster cluster) => (double)cluster.TreatedCount / cluster.EligibleCount;

    private static Notice? Bunched(ClusteredData data)
    {
        double[] shares =
        [
            .. data.Clusters.Where(cluster => cluster.EligibleCount >= SmallestCluster).Select(Share).Order(),
        ];
        int[] sizes =
        [
            .. data.Clusters.Select(cluster => cluster.EligibleCount).Where(size => size >= SmallestCluster),
        ];
        for (int count = 2; count <= 4 && count * ClustersForEachBunch <= shares.Length; count++)
        {
            double[][] bunches = Bunches(shares, count);
            double[] centres = Array.ConvertAll(bunches, bunch => bunch.Average());
            double within = Math.Sqrt(
                bunches.Zip(centres, (bunch, centre) => bunch.Sum(share => Math.Pow(share - centre, 2))).Sum()
                    / shares.Length
            );

            // Small clusters can have only a few shares, whatever made them.
            double least = Math.Max(LeastGap * within, 1.5 / sizes.Average());
            double binomial =
                sizes.Average(size => 1.0 / size)
                * bunches.Zip(centres, (bunch, centre) => bunch.Length * centre * (1 - centre)).Sum()
                / shares.Length;
            if (
                bunches.Length == count
                && within * within <= MostDispersion * binomial
                && Array.Exists(centres, centre => centre is > Edge and < 1 - Edge)
                && bunches.All(bunch => bunch.Length >= SmallestBunch * shares.Length)
                && centres.Zip(centres.Skip(1), (low, high) => high - low).Min() >= least
            )
            {
                return Check.Raise(
                    "The clusters' shares treated are bunched at "
                        + $"{centres.Select(centre => centre.ToDigits(2).Percent()).Listed()}, "
                        + "as in a two-stage trial. "
                        + "If it is one, --arm analyses it by its design, which needs no model and is more precise; --assignment describes other lotteries."
                );
            }
        }

        return null;
    }

    /// <summary>Lloyd's algorithm on sorted values, from evenly spaced centres.</summary>
    private static double[][] Bunches(double[] sorted, int count)
    {
        double[] centres = Arrays.Of(count, place => double.Lerp(sorted[0], sorted[^1], (place + 0.5) / count));
        double[][] bunches = [];
        for (int step = 0; step < 10; step++)
        {
            double[] cuts = [.. centres.Zip(centres.Skip(1), (low, high) => (low + high) / 2)];
            int[] ends = [0, .. cuts.Select(cut => CountUpTo(sorted, cut)), sorted.Length];
            bunches = [.. ends.Zip(ends.Skip(1), (start, end) => sorted[start..end]).Where(bunch => bunch.Length > 0)];
            centres = Array.ConvertAll(bunches, bunch => bunch.Average());
        }

        return bunches;
    }

    private static int CountUpTo(double[] sorted, double bound) =>
        1 + Array.FindLastIndex(sorted, value => value <= bound);

    private static string[] Candidates(ClusteredData data, ColumnRoles roles) =>
        [
            .. data
                .Table.AllColumns.Where(column => !roles.IsResponse(column.Name) && ExplainsShares(column, data))
                .Select(column => column.Name),
        ];

    private static bool ExplainsShares(Column column, ClusteredData data)
    {
        var (codes, examples) = column.Distinct(data.SourceRows, asText: false);
        if (
            examples.Count is < 2 or > MostLevels
            || Array.Exists(data.Clusters, cluster =>
                codes.AsSpan(cluster.Start, cluster.Size).ContainsAnyExcept(codes[cluster.Start])
            )
        )
        {
            return false;
        }

        static double Squares(IEnumerable<Cluster> clusters) =>
            clusters.Average(Share) is var centre ? clusters.Sum(cluster => Math.Pow(Share(cluster) - centre, 2)) : 0;
        return data.Clusters.GroupBy(cluster => codes[cluster.Start]).Sum(Squares)
            <= (1 - LeastExplained) * Squares(data.Clusters);
    }
}
