namespace Spillover.Estimators.Regression.Errors;

/// <summary>What each unit adds to the error of one slope.</summary>
/// <param name="Fit">Its regression.</param>
/// <param name="Averaged">The units that it speaks for.</param>
/// <param name="Centring">What each of those adds through the covariates' centres; empty if none does.</param>
internal sealed record SlopeDeviations(SlopeFit Fit, int[] Averaged, double[] Centring)
{
    /// <summary>Summed over so many sets, given by unit, for a contrast as it is or as it was corrected.</summary>
    public double[] By(int[] setOf, int sets, double[] contrast)
    {
        double[] sums = new double[sets];
        int[] members = Fit.Basis.Rows.Units;
        for (int row = 0; row < members.Length; row++)
            sums[setOf[members[row]]] += contrast[row] * Fit.Residuals[row];
        for (int place = 0; place < Centring.Length; place++)
            sums[setOf[Averaged[place]]] += Centring[place];
        return sums;
    }
}
