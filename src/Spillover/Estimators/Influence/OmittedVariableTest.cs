namespace Spillover.Estimators.Influence;

/// <summary>Asks whether a variable that the models did not see goes with what they left unexplained.</summary>
internal static class OmittedVariableTest
{
    public static OmittedVariable Of(Feature variable, ClusteredData data, double[] propensities, double[] residuals) =>
        variable.Name == WholeCluster.SizeName
            ? OfSize(data, propensities, residuals)
            : new(
                variable.Name,
                OfUnits(variable, data, unit => data.Treatment[unit] - propensities[unit]),
                OfUnits(variable, data, unit => residuals[unit])
            );

    /// <summary>
    /// Each cluster counts once, or the largest would hide the slope. The outcome's model has given
    /// the share treated whatever of the size goes with it, so only the rest of the size can show
    /// in its residuals.
    /// </summary>
    private static OmittedVariable OfSize(ClusteredData data, double[] propensities, double[] residuals)
    {
        double[] Means(Func<int, double> value) =>
            Centred(
                Array.ConvertAll(data.Clusters, cluster => Enumerable.Range(cluster.Start, cluster.Size).Average(value))
            );
        double[] sizes = Centred(Array.ConvertAll(data.Clusters, cluster => Math.Log(cluster.Size)));
        double[] uptake = Means(unit => data.Treatment[unit] - propensities[unit]);
        double[] Rest(double[] values)
        {
            double[] rest = [.. values];
            Kernels.AddScaled(rest, -Kernels.Dot(values, uptake) / Kernels.Dot(uptake, uptake), uptake);
            return rest;
        }

        return new OmittedVariable(
            WholeCluster.SizeName,
            RobustT(sizes, uptake),
            RobustT(Rest(sizes), Rest(Means(unit => residuals[unit])))
        );
    }

    private static double RobustT(double[] sizes, double[] means)
    {
        double spread = Kernels.Dot(sizes, sizes);
        double slope = Kernels.Dot(sizes, means) / spread;
        double variance = sizes
            .Zip(means, (size, mean) => Math.Pow(size * (mean - slope * size) / (spread - size * size), 2))
            .Sum();
        return spread > 1e-9 && variance > 0 ? slope / Math.Sqrt(variance) : 0;
    }

    private static double[] Centred(double[] values)
    {
        double mean = values.Average();
        return Array.ConvertAll(values, value => value - mean);
    }

    private static double OfUnits(Feature variable, ClusteredData data, Func<int, double> residual)
    {
        double centre = variable.Values.Average();
        double[] sums = new double[data.Clusters.Length];
        for (int unit = 0; unit < data.UnitCount; unit++)
            sums[data.ClusterOf[unit]] += (variable.Values[unit] - centre) * residual(unit);
        bool varies = variable.Values.AsSpan().ContainsAnyExcept(variable.Values[0]);
        return varies && Kernels.Dot(sums, sums) is > 0 and var squares ? Kernels.Sum(sums) / Math.Sqrt(squares) : 0;
    }
}
