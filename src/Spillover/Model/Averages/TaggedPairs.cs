namespace Spillover.Model.Averages;

/// <summary>
/// Sums over dependent pairs with no list of the pairs, which would be the network itself. After its deviations, a series has a
/// tag in a slot of its own, and then its sum over pairs with the series of each slot. Both parts add up as the deviations do, so
/// the product of the two gives that sum for any row. They are scaled to be too small to count in a sum of squares.
/// </summary>
/// <param name="Psus">The number of deviations.</param>
/// <param name="FreedomBySlot">For each slot's series, the fewest degrees of freedom of itself and of any row of the run that it is in.</param>
internal sealed record TaggedPairs(int Psus, double[] FreedomBySlot) : PairSums
{
    public static readonly double Scale = Math.ScaleB(1, -100);

    public int Slots => FreedomBySlot.Length;

    /// <summary>The bound holds of any series, and keeps rounding from giving a variance to the difference of two that are the same.</summary>
    public override double Between(ReadOnlySpan<double> values) =>
        Math.Min(
            Kernels.Dot(values.Slice(Psus, Slots), values[(Psus + Slots)..]) / Scale / Scale,
            Psus * Kernels.Dot(values, values)
        );

    public override void Multiply(ReadOnlySpan<double> values, Span<double> product)
    {
        values.CopyTo(product);
        Kernels.AddScaled(product.Slice(Psus, Slots), 1 / Scale / Scale, values[(Psus + Slots)..]);
    }

    /// <summary>They rest on squares, which do not add up. So a row has no more than any of its series allows, nor than if its PSUs were independent.</summary>
    public override double DegreesOfFreedom(ReadOnlySpan<double> deviations)
    {
        double fewest = base.DegreesOfFreedom(deviations);
        for (int slot = 0; slot < Slots; slot++)
            fewest = deviations[Psus + slot] == 0 ? fewest : Math.Min(fewest, FreedomBySlot[slot]);
        return fewest;
    }
}
