namespace Spillover.Estimators.Influence;

/// <summary>Asks whether a variable that the models did not see goes with what they left unexplained.</summary>
internal static class OmittedVariableTest
{
    public static OmittedVariable Of(Feature variable, ClusteredData data, double[] propensities, double[] residuals) =>
        new(
            variable.Name,
            OfUnits(variable, data, unit => data.Treatment[unit] - propensities[unit]),
            OfUnits(variable, data, unit => residuals[unit])
        );

    private static double OfUnits(Feature variable, ClusteredData data, Func<int, double> residual)
    {
        double centre = variable.Values.Average();
        double[] sums = new double[data.Clusters.Length];
        for (int unit = 0; unit < data.UnitCount; unit++)
            sums[data.ClusterOf[unit]] += (variable.Values[unit] - centre) * residual(unit);

        return variable.Varies && Kernels.Dot(sums, sums) is > 0 and var squares
            ? Kernels.Sum(sums) / Math.Sqrt(squares)
            : 0;
    }
}
