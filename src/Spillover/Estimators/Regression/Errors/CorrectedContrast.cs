namespace Spillover.Estimators.Regression.Errors;

/// <summary>
/// A contrast as CR2 adjusts it, after Bell and McCaffrey, and Pustejovsky and Tipton, "Small-Sample Methods for
/// Cluster-Robust Variance Estimation and Hypothesis Testing in Fixed Effects Models".
/// </summary>
/// <param name="Values">By row. Its products with the residuals, summed by PSU and squared, are the variance.</param>
/// <param name="DegreesOfFreedom">Satterthwaite's.</param>
/// <param name="SeenShare">How much of the variance the residuals can show. It falls short where one PSU alone decides the slope.</param>
internal sealed record CorrectedContrast(double[] Values, double DegreesOfFreedom, double SeenShare)
{
    public static CorrectedContrast Of(OrthonormalBasis basis, double[] contrast, CancellationToken cancellation)
    {
        RegressionRows rows = basis.Rows;
        var leverage = new PsuLeverage(basis);
        var root = new InverseRoot(leverage);
        var freedom = new Satterthwaite(basis.Columns.Length, basis.Levels.Sizes.Length);
        double[] values = [.. contrast];
        if (rows.Roots is not null)
            Kernels.Multiply(values, values, rows.Roots);

        double[] partner = new double[leverage.OnP.Length];
        double variance = 0;
        for (int psu = 0; psu < rows.PsuCount; psu++)
        {
            cancellation.ThrowIfCancellationRequested();
            Span<double> own = values.AsSpan(rows.Starts[psu]..rows.Starts[psu + 1]);
            leverage.Enter(psu);
            leverage.RemoveNested(own);
            variance += Kernels.Dot(own, own);
            root.Multiply(own);
            leverage.Partner(own, partner);
            freedom.Add(Kernels.Dot(own, own), leverage.OnP, partner, leverage.Levels);
        }

        for (int row = 0; rows.Roots is not null && row < values.Length; row++)
            values[row] /= rows.Roots[row];
        return new CorrectedContrast(values, freedom.DegreesOfFreedom(), freedom.Trace / variance);
    }
}
