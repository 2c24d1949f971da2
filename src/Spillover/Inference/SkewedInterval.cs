namespace Spillover.Inference;

/// <summary>
/// A sample of counts or costs that lacks its large values has both a low mean and a small standard error, so a
/// symmetric interval ends too soon above. Its upper limit is therefore taken on the scale of logarithms.
/// </summary>
internal static class SkewedInterval
{
    // Threshold: An upper limit is found on the log scale where the largest value is this many times as far above the
    // mean as the least is below it. Such a sample often lacks its large values.
    private const double LeastSkew = 3;

    public static double Upper(double mean, double margin, (double Least, double Greatest) range)
    {
        double symmetric = mean + margin;
        var (least, greatest) = range;
        if (!(least >= 0) || mean <= least || greatest - mean < LeastSkew * (mean - least))
        {
            return symmetric;
        }
        double height = mean - least;
        return Math.Max(symmetric, Math.Min(greatest, least + height * Math.Exp(margin / height)));
    }
}
