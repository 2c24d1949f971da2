namespace Spillover.Common;

/// <summary>One number for each of the three means: μ, μ₁ and μ₀.</summary>
internal readonly record struct Means(double Overall, double Treated, double Untreated)
{
    public const int Count = 3;

    public double this[int index] =>
        index == 0 ? Overall
        : index == 1 ? Treated
        : Untreated;

    public static Means operator +(Means a, Means b) =>
        new(a.Overall + b.Overall, a.Treated + b.Treated, a.Untreated + b.Untreated);

    public static Means operator *(double factor, Means a) =>
        new(factor * a.Overall, factor * a.Treated, factor * a.Untreated);

    public static Means operator *(Means a, Means b) =>
        new(a.Overall * b.Overall, a.Treated * b.Treated, a.Untreated * b.Untreated);

    public Means Squared() => new(Overall * Overall, Treated * Treated, Untreated * Untreated);

    public Means Magnitudes() => new(Math.Abs(Overall), Math.Abs(Treated), Math.Abs(Untreated));

    /// <summary>A unit's weights: one for the overall mean, and one for the mean at its own treatment.</summary>
    public static Means Weights(double overall, double own, int treated) =>
        new(overall, treated == 1 ? own : 0, treated == 1 ? 0 : own);

    public static Means Average(ReadOnlySpan<Means> values)
    {
        Means total = default;
        foreach (Means value in values)
            total += value;
        return 1.0 / values.Length * total;
    }
}
