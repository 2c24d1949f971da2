namespace Spillover.Estimators.Regression;

/// <summary>The outcome against an exposure in bins, with all else held at its mean.</summary>
internal static class SlopeProfiles
{
    private const int MostBins = 20;
    private const int FewestInBin = 10;
    private const int Sampled = 2_000;

    public static SlopeProfile Of(SlopeRow row, SlopeFit fit, FittedSlope slope, double[] exposure, double[] outcome)
    {
        RegressionRows rows = fit.Basis.Rows;
        double scale = 1 / Kernels.Dot(slope.Contrast, slope.Contrast);
        double Adjusted(int place) => slope.Contrast[place] * scale / (rows.Roots?[place] ?? 1);
        int stride = 1 + rows.Count / Sampled;
        double[] sample =
        [
            .. Enumerable.Range(0, rows.Count / stride).Select(place => Adjusted(place * stride)).Order(),
        ];
        int count = Math.Clamp(rows.Count / FewestInBin, 2, MostBins);
        double[] edges = [.. Enumerable.Range(1, count - 1).Select(bin => sample[bin * sample.Length / count])];

        var bins = new (double Weight, double Exposure, double Residual)[count];
        double meanExposure = 0;
        double meanOutcome = 0;
        for (int place = 0; place < rows.Count; place++)
        {
            double root = rows.Roots?[place] ?? 1;
            double adjusted = Adjusted(place);
            int bin = 0;
            foreach (double edge in edges)
                bin += adjusted > edge ? 1 : 0;
            bins[bin] = (
                bins[bin].Weight + root * root,
                bins[bin].Exposure + root * root * adjusted,
                bins[bin].Residual + root * fit.Residuals[place]
            );
            meanExposure += root * root * exposure[rows.Units[place]] / rows.Count;
            meanOutcome += root * root * outcome[rows.Units[place]] / rows.Count;
        }

        bins = Array.FindAll(bins, bin => bin.Weight > 0);
        double[] fitted = Array.ConvertAll(bins, bin => meanOutcome + slope.Estimate * bin.Exposure / bin.Weight);
        return new SlopeProfile(
            row.Term,
            row.Ring,
            Array.ConvertAll(bins, bin => meanExposure + bin.Exposure / bin.Weight),
            [.. bins.Zip(fitted, (bin, line) => line + bin.Residual / bin.Weight)],
            fitted
        );
    }
}
