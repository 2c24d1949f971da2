using System.Numerics;
using System.Runtime.CompilerServices;
using Spillover.Learning.Numerics;
using Spillover.Learning.Preparation;

namespace Spillover.Learning.Linear;

/// <summary>Sign × (x − Knot), kept within [Floor, Ceiling]: a line, or a hinge where the floor is zero.</summary>
internal sealed record Factor(int Feature, double Sign, double Knot, double Floor, double Ceiling)
{
    private const double Steep = 1e200;

    public static Factor Line(int feature) => new(feature, 1, 0, double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>A line that stays level beyond the training range, where a spline has nothing to go on.</summary>
    public static Factor BoundedLine(int feature, Scale scale) =>
        new(feature, 1, 0, scale.Apply(scale.Least), scale.Apply(scale.Greatest));

    public static Factor Hinge(int feature, double sign, double knot, Scale scale) =>
        new(feature, sign, knot, 0, sign * (scale.Apply(sign > 0 ? scale.Greatest : scale.Least) - knot));

    /// <summary>
    /// One on one side of the threshold and zero on the other: a ramp too steep for any value to lie on it.
    /// </summary>
    public static Factor Step(int feature, double threshold, bool upper) =>
        new(feature, upper ? Steep : -Steep, threshold, 0, 1);

    public bool IsStep => Math.Abs(Sign) == Steep;

    public double At(double x) => double.MinNative(double.MaxNative(Sign * (x - Knot), Floor), Ceiling);

    /// <summary>Multiplies the block by the factor, or as a term's first factor replaces it.</summary>
    [MethodImpl(Kernels.Hot)]
    public void MultiplyInto(ScaledFeatures features, int start, Span<double> block, bool isFirst)
    {
        var values = block.Vectors();
        var x = features.Columns[Feature].AsSpan(start, block.Length).Vectors()[..values.Length];
        Vector<double> sign = new(Sign),
            knot = new(Knot),
            floor = new(Floor),
            ceiling = new(Ceiling);
        if (isFirst)
        {
            for (int v = 0; v < values.Length; v++)
                values[v] = Vector.MinNative(Vector.MaxNative(sign * (x[v] - knot), floor), ceiling);
            return;
        }

        for (int v = 0; v < values.Length; v++)
            values[v] *= Vector.MinNative(Vector.MaxNative(sign * (x[v] - knot), floor), ceiling);
    }
}

/// <summary>A product of factors: one column of a design matrix, made a block at a time and never stored.</summary>
internal sealed record Term(params Factor[] Factors)
{
    public static Term Intercept { get; } = new();

    public static Term[] MainEffects(PreparedData data) =>
        [Intercept, .. Enumerable.Range(0, data.FeatureCount).Select(feature => new Term(Factor.Line(feature)))];

    public void Fill(ScaledFeatures features, int start, Span<double> block)
    {
        if (Factors.Length == 0)
            block.Fill(1);
        for (int f = 0; f < Factors.Length; f++)
            Factors[f].MultiplyInto(features, start, block, isFirst: f == 0);
    }
}
