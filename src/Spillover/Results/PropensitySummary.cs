namespace Spillover.Results;

/// <summary>
/// The units whose propensity lies from Low to High: how many were treated and untreated, and their mean propensity.
/// </summary>
internal sealed record PropensityBin(double Low, double High, int Treated, int Untreated, double? MeanPropensity);

/// <summary>
/// Overlap and calibration of the out-of-fold propensities. Extreme counts units whose other treatment had almost no
/// chance.
/// </summary>
internal sealed record PropensitySummary(double Least, double Greatest, int Clipped, int Extreme, PropensityBin[] Bins)
{
    // Threshold: A propensity this near to 0 or 1 counts towards `poor-overlap`, since the other treatment would weigh
    // over a hundred.
    public const double ExtremeMargin = 0.01;
    private const int BinCount = 20;

    public static PropensitySummary Of(double[] propensities, int[] treatment, int clipped)
    {
        int[] counts = new int[2 * BinCount];
        double[] sums = new double[BinCount];
        double least = 1,
            greatest = 0;
        int extreme = 0;
        for (int unit = 0; unit < propensities.Length; unit++)
        {
            double propensity = propensities[unit];
            int bin = Math.Min(BinCount - 1, (int)(propensity * BinCount));
            counts[2 * bin + treatment[unit]]++;
            sums[bin] += propensity;
            least = Math.Min(least, propensity);
            greatest = Math.Max(greatest, propensity);
            extreme += propensity is < ExtremeMargin or > 1 - ExtremeMargin ? 1 : 0;
        }
        return new PropensitySummary(
            least,
            greatest,
            clipped,
            extreme,
            Arrays.Of(BinCount, bin => new PropensityBin(
                (double)bin / BinCount,
                (bin + 1.0) / BinCount,
                counts[2 * bin + 1],
                counts[2 * bin],
                sums[bin] > 0 ? sums[bin] / (counts[2 * bin] + counts[2 * bin + 1]) : null
            ))
        );
    }
}
