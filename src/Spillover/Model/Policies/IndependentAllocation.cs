using System.Runtime.CompilerServices;

namespace Spillover.Model.Policies;

/// <summary>
/// Q is a product over units, and φ its derivative along the tangents d, which the product rule carries beside it.
/// </summary>
internal sealed class IndependentAllocation(double[] chances, double[] tangents) : Allocation
{
    private readonly double[] _slopesBefore = new double[chances.Length];

    public override double Probability(ReadOnlySpan<int> treatment) => Product(treatment).Value;

    public override double Influence(ReadOnlySpan<int> treatment) => Product(treatment).Slope;

    public override double Proposal(int unit) => chances[unit];

    [MethodImpl(Kernels.Hot)]
    internal override double Masses(Span<int> treatment, Span<double> neighbourMasses, bool withInfluence)
    {
        double share = withInfluence ? 1 : 0;
        (double Value, double Slope) before = (1, 0),
            after = (1, 0);
        for (int j = 0; j < treatment.Length; j++)
        {
            (neighbourMasses[j], _slopesBefore[j]) = before;
            before = Times(before, j, treatment[j]);
        }
        for (int j = treatment.Length - 1; j >= 0; j--)
        {
            neighbourMasses[j] =
                neighbourMasses[j] * after.Value
                + share * (_slopesBefore[j] * after.Value + neighbourMasses[j] * after.Slope);
            after = Times(after, j, treatment[j]);
        }
        return before.Value + share * before.Slope;
    }

    private (double Value, double Slope) Product(ReadOnlySpan<int> treatment)
    {
        (double Value, double Slope) product = (1, 0);
        for (int j = 0; j < treatment.Length; j++)
            product = Times(product, j, treatment[j]);
        return product;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double Value, double Slope) Times((double Value, double Slope) product, int unit, int treated)
    {
        double sign = 2 * treated - 1,
            factor = 1 - treated + sign * chances[unit];
        return (product.Value * factor, product.Slope * factor + product.Value * sign * tangents[unit]);
    }
}
