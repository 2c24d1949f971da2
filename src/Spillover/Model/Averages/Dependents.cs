using System.Runtime.CompilerServices;

namespace Spillover.Model.Averages;

/// <summary>
/// The matrix K of the PSUs that depend on each other, in space that grows with the links and not with the pairs. Each
/// PSU depends on itself, and lists its circles: sets in which all depend on all. It also lists the later PSUs that
/// depend on it in no circle, and those in several, once for each circle too many.
/// </summary>
internal sealed record Dependents(IndexLists Circles, IndexLists Later, IndexLists Overcounted) : PairSums
{
    private readonly int _circleCount = Circles.Items is [] ? 0 : Circles.Items.Max() + 1;

    [MethodImpl(Kernels.Hot)]
    public override double Between(ReadOnlySpan<double> values)
    {
        using var scratch = new Scratch();
        Span<double> earlier = scratch.Zeros(_circleCount).Span;
        double total = 0;
        for (int psu = 0; psu < Later.Keys; psu++)
        {
            double own = values[psu];
            if (own == 0)
                continue;
            double sum = Sum(values, Later[psu]) - Sum(values, Overcounted[psu]);
            foreach (int circle in Circles[psu])
            {
                sum += earlier[circle];
                earlier[circle] += own;
            }

            total += own * sum;
        }

        return 2 * total;
    }

    /// <summary>The share of all pairs that are dependent, for PSUs whose weights average one.</summary>
    public double ShareOfPairs(ClusterValues weights)
    {
        using var scratch = new Scratch();
        double pairs = Kernels.Dot(weights.Kept, weights.Kept) + Between(weights.All(scratch));
        return pairs / weights.Count / weights.Count;
    }

    /// <summary>Writes K x.</summary>
    [MethodImpl(Kernels.Hot)]
    public override void Multiply(ReadOnlySpan<double> values, Span<double> product)
    {
        using var scratch = new Scratch();
        Span<double> byCircle = scratch.Zeros(_circleCount).Span;
        product.Clear();
        for (int psu = 0; psu < Later.Keys; psu++)
        {
            if (values[psu] == 0)
                continue;
            Add(byCircle, Circles[psu], values[psu]);
            Add(product, Later[psu], values[psu]);
            Add(product, Overcounted[psu], -values[psu]);
        }

        for (int psu = 0; psu < Later.Keys; psu++)
        {
            ReadOnlySpan<int> circles = Circles[psu];
            double inCircles = Sum(byCircle, circles) - circles.Length * values[psu];
            product[psu] += values[psu] + inCircles + Sum(values, Later[psu]) - Sum(values, Overcounted[psu]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Sum(ReadOnlySpan<double> values, ReadOnlySpan<int> places)
    {
        double sum = 0;
        foreach (int place in places)
            sum += values[place];
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(Span<double> sums, ReadOnlySpan<int> places, double value)
    {
        foreach (int place in places)
            sums[place] += value;
    }
}
