namespace Spillover.Results;

internal readonly record struct Moments(double Estimate, double StdError, double DegreesOfFreedom = double.NaN)
{
    /// <summary>
    /// The median estimate, and the median of each repeat's variance plus its squared distance from that.
    /// </summary>
    public static Moments Pool(IReadOnlyList<Moments> repeats)
    {
        double estimate = Medians.Of(repeats, repeat => repeat.Estimate);
        return new Moments(
            estimate,
            Math.Sqrt(
                Medians.Of(repeats, repeat => Math.Pow(repeat.StdError, 2) + Math.Pow(repeat.Estimate - estimate, 2))
            ),
            Medians.Of(repeats, repeat => repeat.DegreesOfFreedom)
        );
    }
}
