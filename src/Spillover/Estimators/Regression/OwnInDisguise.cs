namespace Spillover.Estimators.Regression;

/// <summary>A whole cluster's exposure that varies only with a unit's own treatment.</summary>
/// <param name="IsAbsorbed">Whether that is because of the covariates, or else because all clusters treat the same number.</param>
/// <param name="Columns">The base columns that are such an exposure.</param>
/// <param name="Leak">The share of the spillover from all of a unit's neighbours that is then taken from its own slope.</param>
internal sealed record OwnInDisguise(bool IsAbsorbed, int[] Columns, double Leak)
{
    // Threshold: An exposure that was given is the cluster's share if the two correlate so closely within clusters, which allows
    // for rounding and a few absent members.
    private const double LeastCorrelation = 0.98;

    /// <summary>Null where the exposures vary in some other way.</summary>
    public static OwnInDisguise? Find(RegressionPlan plan, OrthonormalBasis basis)
    {
        var (units, _, terms, _, _) = plan;
        if (units.Neighbourhood is not WholeCluster || terms.Columns.Length == terms.Levels)
            return null;
        ClusteredData data = units.Data;
        double[]? weights = terms.NeighbourWeights;
        double[][] byLevel = Array.ConvertAll(terms.Columns[..terms.Levels], own =>
            Array.ConvertAll(data.Clusters, cluster =>
                weights is null
                    ? Kernels.Sum(own.AsSpan(cluster.Start, cluster.Size))
                    : Kernels.Dot(own.AsSpan(cluster.Start, cluster.Size), weights.AsSpan(cluster.Start))
            )
        );
        bool IsExplained(double[] totals) =>
            basis.Remove(
                basis.Rows.Column(
                    Array.ConvertAll(data.ClusterOf, cluster => totals[cluster] / data.Clusters[cluster].Size)
                )
            ) == 0;
        bool isFixed = Array.TrueForAll(byLevel, totals =>
            totals.Where((_, cluster) => data.Clusters[cluster].Size > 1).Distinct().Count() == 1
        );
        if (!isFixed && !Array.TrueForAll(byLevel, IsExplained))
            return null;

        int[] columns =
        [
            .. Enumerable
                .Range(terms.Levels, terms.Columns.Length - terms.Levels)
                .Where(column => column < terms.Drawn || IsShare(terms.Columns[column], terms, data)),
        ];
        double leak = basis.Rows.Units.Average(unit =>
            units.Neighbourhood.Count(unit) is > 0 and var count ? 1.0 / count : 0
        );
        return columns is [] ? null : new OwnInDisguise(!isFixed, columns, leak);
    }

    /// <summary>Within a cluster, the others' share falls by own treatment over their number, and their count by own treatment.</summary>
    private static bool IsShare(double[] given, SlopeTerms terms, ClusteredData data)
    {
        double[] Within(double[] values) => LinearIndex.Residuals(values, new ModelInputs([], [data.ClusterOf]));
        double[] own = Within(given);
        bool IsLike(double[] values) =>
            Within(values) is var other
            && -Kernels.Dot(own, other)
                > LeastCorrelation * Math.Sqrt(Kernels.Dot(own, own) * Kernels.Dot(other, other));
        return Array.Exists(terms.Columns[..terms.Levels], level =>
            IsLike(level)
            || IsLike([
                .. level.Select((value, unit) => value / Math.Max(1, data.Clusters[data.ClusterOf[unit]].Size - 1)),
            ])
        );
    }
}
