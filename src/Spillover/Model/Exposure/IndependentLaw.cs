using System.Runtime.CompilerServices;

namespace Spillover.Model.Exposure;

/// <summary>A policy that treats each unit independently.</summary>
internal abstract class IndependentLaw(int size, int sources) : IPolicyLaw
{
    private UnitMoments[]? _moments;

    /// <summary>p, to be filled in for each policy value.</summary>
    public double[] Chances { get; } = new double[sources];

    /// <summary>d = (∂p/∂π)(A − π), likewise.</summary>
    public double[] Tangents { get; } = new double[sources];

    public double ShareTreated => Kernels.Sum(Chances.AsSpan(0, size)) / size;

    public abstract void PlugIn(OutcomeTable table, Span<Means> values, bool onlyMeanMatters);

    public abstract void PatternWeights(Span<Means> weights);

    public abstract void CountWeights(Span<Means> weights);

    /// <summary>The count's cumulants are sums over the neighbours, so its moments need no table.</summary>
    [MethodImpl(Kernels.Hot)]
    public ReadOnlySpan<UnitMoments> Moments(CountScale[] scales)
    {
        _moments ??= new UnitMoments[size];
        Cumulants all = default;
        for (int unit = 0; unit < size; unit++)
            all += CumulantsOf(unit);

        for (int unit = 0; unit < size; unit++)
        {
            var (moments, slopes) = OfNeighbours(unit, all).Moments(scales[unit]);
            double chance = Chances[unit];
            Powers own = Tangents[unit] * moments;
            _moments[unit] = new UnitMoments(
                (1 - chance) * moments,
                chance * moments,
                (1 - chance) * slopes + -1 * own,
                chance * slopes + own
            );
        }
        return _moments;
    }

    /// <summary>The sum over a unit's neighbours, given that over the whole cluster.</summary>
    protected abstract Cumulants OfNeighbours(int unit, Cumulants all);

    protected Cumulants CumulantsOf(int unit) => Cumulants.OfCoin(Chances[unit], Tangents[unit]);

    /// <summary>From the ratio for the unit's neighbours alone.</summary>
    protected Means UnitWeights(int unit, int treated, double ratio) =>
        Means.Weights((treated == 1 ? Chances[unit] : 1 - Chances[unit]) * ratio, ratio, treated);

    /// <summary>For a unit whose neighbours are the others of this count.</summary>
    [MethodImpl(Kernels.Hot)]
    protected Means ValueAmong(SlopedCount count, int unit, OutcomeTable table)
    {
        double[] mass = count.Mass;
        double[] slope = count.Slope;
        double p = Chances[unit];
        ReadOnlySpan<double> untreated = table.Row(unit, 0);
        ReadOnlySpan<double> treated = table.Row(unit, 1);

        // Divides the unit out of the product, from the end at which errors shrink: upwards for p ≤ ½, else downwards.
        bool upwards = p <= 0.5;
        int direction = upwards ? 1 : -1;
        int shift = upwards ? 0 : 1;
        int first = upwards ? count.Low : count.High - 1;
        int steps = upwards
            ? Math.Min(count.High, untreated.Length - 1) - count.Low + 1
            : count.High - Math.Max(count.Low, 1) + 1;
        double inverse = 1 / (upwards ? 1 - p : p);
        double carried = (upwards ? p : 1 - p) * inverse;
        double pull = direction * Tangents[unit] * inverse;
        double chance = 0;
        double chanceSlope = 0;
        (double Untreated, double Treated) means = default;
        (double Untreated, double Treated) slopes = default;
        for (int s = first; steps > 0; s += direction, steps--)
        {
            double next = mass[s + shift] * inverse - carried * chance;
            chanceSlope = slope[s + shift] * inverse + pull * (next - chance) - carried * chanceSlope;
            chance = next;
            means.Untreated += chance * untreated[s];
            means.Treated += chance * treated[s];
            slopes.Untreated += chanceSlope * untreated[s];
            slopes.Treated += chanceSlope * treated[s];
        }

        return UnitValue(unit, means.Untreated, means.Treated, slopes.Untreated, slopes.Treated);
    }

    /// <summary>
    /// From Σ f g and Σ f′ g for each own treatment, where f is the distribution of the neighbours' count.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected Means UnitValue(int unit, double untreated, double treated, double untreatedSlope, double treatedSlope)
    {
        double chance = Chances[unit];
        double overall =
            chance * (treated + treatedSlope)
            + (1 - chance) * (untreated + untreatedSlope)
            + Tangents[unit] * (treated - untreated);
        return new Means(overall, treated + treatedSlope, untreated + untreatedSlope);
    }
}

/// <summary>A count's first three cumulants, in the places of x, x² and x³, and their derivatives along d.</summary>
internal readonly record struct Cumulants(Powers Values, Powers Derivatives)
{
    public static Cumulants OfCoin(double chance, double tangent)
    {
        double variance = chance * (1 - chance);
        return new(
            new Powers(0, chance, variance, variance * (1 - 2 * chance)),
            tangent * new Powers(0, 1, 1 - 2 * chance, 1 - 6 * variance)
        );
    }

    /// <summary>Those of the count times this.</summary>
    public Cumulants Times(double factor) => new(Values.Times(Powers.Of(factor)), Derivatives.Times(Powers.Of(factor)));

    public static Cumulants operator +(Cumulants a, Cumulants b) =>
        new(a.Values + b.Values, a.Derivatives + b.Derivatives);

    public static Cumulants operator -(Cumulants a, Cumulants b) =>
        new(a.Values + -1 * b.Values, a.Derivatives + -1 * b.Derivatives);

    /// <summary>The moments of the scaled count, and their derivatives.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Powers Moments, Powers Derivatives) Moments(CountScale scale)
    {
        Powers factors = Powers.Of(scale.Factor);
        double mean = scale.Apply(Values.Linear);
        double variance = Values.Square * factors.Square;
        double meanSlope = Derivatives.Linear * factors.Linear;
        double varianceSlope = Derivatives.Square * factors.Square;
        double square = variance + mean * mean;
        return (
            new Powers(1, mean, square, Values.Cube * factors.Cube + mean * (3 * variance + mean * mean)),
            new Powers(
                0,
                meanSlope,
                varianceSlope + 2 * mean * meanSlope,
                Derivatives.Cube * factors.Cube + 3 * (mean * varianceSlope + meanSlope * square)
            )
        );
    }
}
