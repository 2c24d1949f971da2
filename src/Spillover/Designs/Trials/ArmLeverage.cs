namespace Spillover.Designs.Trials;

/// <summary>
/// What unequal weights do to an arm's variance. Its mean is drawn towards its heaviest clusters, which hides
/// their deviations. The factor and the degrees of freedom are those of Bell and McCaffrey, for clusters that
/// vary alike.
/// </summary>
internal readonly record struct ArmLeverage(double HiddenVariance, double DegreesOfFreedom)
{
    public static ArmLeverage Of(IEnumerable<double> weights)
    {
        double[] present = [.. weights.Where(weight => weight > 0)];
        if (present.Length < 2)
            return new ArmLeverage(1, 1);
        double total = present.Sum();
        double squares = present.Sum(weight => Math.Pow(weight / total, 2));
        double cubes = present.Sum(weight => Math.Pow(weight / total, 3));
        double expected = (squares - 2 * cubes + squares * squares) * present.Length / (present.Length - 1);
        return new ArmLeverage(Math.Max(1, squares / expected), Math.Max(1, 1 / squares - 1));
    }
}
