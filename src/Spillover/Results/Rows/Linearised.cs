namespace Spillover.Results.Rows;

/// <summary>
/// A function of some series at their estimates, with its slope in each. NaN where it is undefined.
/// </summary>
internal readonly record struct Linearised(double Value, (SeriesKey Series, double Derivative)[] Gradient)
{
    /// <summary>One series, on the scale on which an effect is a difference.</summary>
    public static Linearised Of(EffectScale scale, SeriesKey series, double mean) =>
        scale switch
        {
            EffectScale.Difference => new(mean, [(series, 1)]),
            EffectScale.Ratio when mean > 0 => new(Math.Log(mean), [(series, 1 / mean)]),
            EffectScale.OddsRatio when mean is > 0 and < 1 => new(
                Kernels.Logit(mean),
                [(series, 1 / (mean * (1 - mean)))]
            ),
            _ => new(double.NaN, [(series, double.NaN)]),
        };

    public static Linearised operator -(Linearised a, Linearised b) =>
        new(a.Value - b.Value, [.. a.Gradient, .. b.Times(-1)]);

    public static Linearised operator /(Linearised a, Linearised b) =>
        new(a.Value / b.Value, [.. a.Times(1 / b.Value), .. b.Times(-a.Value / b.Value / b.Value)]);

    private IEnumerable<(SeriesKey, double)> Times(double factor) =>
        Gradient.Select(term => (term.Series, factor * term.Derivative));
}

/// <summary>A ratio is estimated by its logarithm.</summary>
internal static class EffectScales
{
    public static double Reported(this EffectScale scale, double linked) =>
        scale == EffectScale.Difference ? linked : Math.Exp(linked);

    public static double Linked(this EffectScale scale, double reported) =>
        scale == EffectScale.Difference ? reported : Math.Log(reported);
}
