namespace Spillover.Pipeline;

/// <summary>
/// Looks for a column that should have been the cluster: one that holds the links together, or that treatment
/// follows, and by which a standard error is plainly larger.
/// </summary>
internal static class ClusterProbe
{
    // Threshold: A column needs so many levels to be tried for `cluster-left-out`, since fewer give no steady variance.
    private const int FewestLevels = 8;

    // Threshold: Its levels must average so many clusters, or it is nearly the id itself.
    private const int FewestInLevel = 3;

    // Threshold: The links follow a column if this share lie within its levels, which allows for a few friends
    // elsewhere.
    private const double LeastLinksWithin = 0.9;

    // Threshold: `cluster-left-out` needs a standard error to grow by this factor. At less, a 95% interval still covers
    // about nine times in ten.
    private const double LeastGrowth = 1.25;

    // Threshold: The growth must also be so many times its own noise, since many columns and rows are tried.
    private const double LeastScore = 3;

    // Threshold: A larger file is not searched for `cluster-left-out`, since reading its other columns is not worth the
    // time.
    private const int MostRows = 500_000;

    // Threshold: Treatment follows a column whose levels explain this share of its variance beyond chance, as states do that of a
    // patch which crosses their borders.
    private const double LeastExplained = 0.1;

    public static Check Check { get; } = Check.MarkingAll("cluster-left-out");

    public static Notice? Of(RowProbe probe)
    {
        Units units = probe.Units;
        ClusteredData data = units.Data;
        bool isNamed = units.Options.Cluster.Count > 0;
        // Those who name two columns often mean errors by each of them.
        Column[] parts = units.Roles.Cluster.Length > 1 ? units.Roles.Cluster : [];
        bool triesAll = !isNamed || IsByCluster(data, units.Dose);
        if (
            (!triesAll && parts is [])
            || probe.Design.Variance is JoinedClusters
            || units.Roles.Strata is not null
            || units.Roles.Psu is not null
            || units.Selection.Needs.IsRandomised
            || data.Table.RowCount > MostRows
        )
        {
            return null;
        }

        double[] dose = units.Dose;
        var net = Plan.OnDemand(() => LinearIndex.Residuals(dose, units.Covariates.Own(LargeCategory.Absorbed)));
        var found = (
            from column in triesAll ? data.Table.AllColumns : parts
            where !units.Roles.IsResponse(column.Name) && !Array.Exists(data.SourceRows, column.IsMissing)
            let levels = column.Distinct(data.SourceRows, asText: false)
            where levels.Examples.Count >= FewestLevels && levels.Examples.Count * FewestInLevel <= data.Clusters.Length
            where !isNamed || IsByCluster(data, levels.Codes)
            where
                parts.Contains(column)
                || (!IsRenamed(dose, levels.Codes) && Follows(data, net.Value, levels.Codes))
                || (!isNamed && HoldsLinks(units, levels.Codes))
            from row in probe.Rows
            let growth = Growth(probe, row, levels.Codes)
            where growth > LeastGrowth
            orderby (parts.Contains(column) ? growth : 0) descending, levels
                .Examples
                .Count descending, growth descending
            select (column.Name, row.Estimand, Growth: growth)
        ).FirstOrDefault();
        return found.Name is null
            ? null
            : Check.Raise(
                $"{(isNamed ? "The clusters are taken as independent, but those" : "No --cluster was named, but units")} with the same {found.Name.Quoted()} go together: by it, the standard error of {found.Estimand.Name} is "
                    + $"{found.Growth.Rounded(2)} times as large, so the intervals here are too narrow."
                    + (
                        Table.Has(parts.Select(part => part.Name), found.Name)
                            ? " Several columns in --cluster name one small cluster together, and are not clustering in two ways."
                            : ""
                    ),
                isNamed
                    ? [new Remedy(options => options with { Psu = found.Name })]
                    :
                    [
                        new Remedy(options =>
                            options with
                            {
                                Cluster = [found.Name],
                                Connected = options.Connected || units.Neighbours.Dependence is not null,
                            }
                        ),
                        new Remedy(options => options with { Cluster = [found.Name], Connected = true }),
                    ]
            );
    }

    private static bool IsByCluster<T>(ClusteredData data, T[] values)
        where T : IEquatable<T> =>
        Array.TrueForAll(data.Clusters, cluster =>
            !values.AsSpan(cluster.Start, cluster.Size).ContainsAnyExcept(values[cluster.Start])
        );

    /// <summary>A column with a level for each treatment, or each start, is only that by another name.</summary>
    private static bool IsRenamed(double[] dose, int[] levels) =>
        dose.Zip(levels).Distinct().Count() == dose.Distinct().Count();

    /// <summary>From the products of different clusters' treatments within a level.</summary>
    private static bool Follows(ClusteredData data, double[] net, int[] levels)
    {
        var sums = new (double Sum, double Count)[levels.Max() + 1];
        double squares = 0;
        foreach (Cluster cluster in data.Clusters)
        {
            double mean = Kernels.Sum(net.AsSpan(cluster.Start, cluster.Size)) / cluster.Size;
            ref var level = ref sums[levels[cluster.Start]];
            level = (level.Sum + mean, level.Count + 1);
            squares += mean * mean;
        }
        double covariance =
            (sums.Sum(level => level.Sum * level.Sum) - squares) / sums.Sum(level => level.Count * (level.Count - 1));
        return covariance > LeastExplained * squares / data.Clusters.Length;
    }

    private static bool HoldsLinks(Units units, int[] levels)
    {
        if (units.Neighbourhood is not LinkedUnits { Links: { LinkCount: > 0 } links, Starts: var starts })
            return false;
        int within = 0;
        for (int unit = 0; unit < levels.Length; unit++)
        {
            foreach (int member in links.Of(unit))
                within += levels[starts[unit] + member] == levels[unit] ? 1 : 0;
        }

        return within >= LeastLinksWithin * links.LinkCount;
    }

    /// <summary>The standard error by these levels over the run's own; 1 unless the gap is beyond chance.</summary>
    private static double Growth(RowProbe probe, RowDefinition row, int[] levels)
    {
        double[] deviations = probe.Deviations(row);
        var sums = new (double Sum, double Squares, double Fourths)[levels.Max() + 1];
        foreach (Cluster cluster in probe.Units.Data.Clusters)
        {
            double own = deviations[cluster.Index];
            ref var level = ref sums[levels[cluster.Start]];
            level = (level.Sum + own, level.Squares + own * own, level.Fourths + Math.Pow(own, 4));
        }

        double variance = probe.Pooling.Variance(deviations);
        double byLevel = sums.Sum(level => level.Sum * level.Sum);
        double noise = Math.Sqrt(2 * sums.Sum(level => level.Squares * level.Squares - level.Fourths));
        return byLevel - variance > LeastScore * noise ? Math.Sqrt(byLevel / variance) : 1;
    }
}
