using Spillover.Learning.Numerics;
using Spillover.Results;

namespace Spillover.Inference;

/// <summary>
/// A function of some means at their estimates, with its slope in each one's series. NaN where it is undefined.
/// </summary>
internal readonly record struct Linearised(double Value, (int Series, double Slope)[] Slopes)
{
    public static Linearised Sum(
        double value,
        double factor,
        Linearised first,
        double otherFactor,
        Linearised second
    ) =>
        new(
            value,
            [
                .. first.Slopes.Select(term => (term.Series, factor * term.Slope)),
                .. second.Slopes.Select(term => (term.Series, otherFactor * term.Slope)),
            ]
        );

    public static Linearised operator -(Linearised a, Linearised b) => Sum(a.Value - b.Value, 1, a, -1, b);

    public static Linearised operator /(Linearised a, Linearised b) =>
        Sum(a.Value / b.Value, 1 / b.Value, a, -a.Value / b.Value / b.Value, b);
}

/// <summary>A row as a function of the series' means: on the log scale if it is a ratio.</summary>
internal static class Combination
{
    private const int Overall = 0;
    private const int Treated = 1;
    private const int Untreated = 2;

    /// <summary>The series of its mean or its two, and then the same in any group that it is compared with.</summary>
    public static int[] Series(RowPlace row) => [.. row.Slices.SelectMany(slice => Series(row, slice))];

    public static int[] Series(RowPlace row, Slice slice)
    {
        int own = (slice.FirstPoint + row.Point) * Means.Count;
        int other = (slice.FirstPoint + row.Reference) * Means.Count;
        return row.Estimand switch
        {
            Estimand.Mean or Estimand.MeanIneligible => [own + Overall],
            Estimand.MeanTreated => [own + Treated],
            Estimand.MeanUntreated => [own + Untreated],
            Estimand.Direct or Estimand.ComplierDirect => [own + Treated, own + Untreated],
            Estimand.SpilloverTreated or Estimand.EffectOnTreated => [own + Treated, other + Treated],
            Estimand.SpilloverUntreated or Estimand.SpilloverOnExposed => [own + Untreated, other + Untreated],
            Estimand.Overall or Estimand.SpilloverIneligible => [own + Overall, other + Overall],
            _ => [own + Treated, other + Untreated],
        };
    }

    public static Linearised Of(RowPlace row, Func<int, double> mean)
    {
        Linearised own = Within(row, row.Slice, mean);
        return row.Against is { } other ? own - Within(row, other, mean) : own;
    }

    /// <summary>From the scale of <see cref="Of"/> to the one that is reported.</summary>
    public static double Reported(this EffectScale scale, double value) =>
        scale == EffectScale.Difference ? value : Math.Exp(value);

    public static double Linked(this EffectScale scale, double reported) =>
        scale == EffectScale.Difference ? reported : Math.Log(reported);

    private static Linearised Within(RowPlace row, Slice slice, Func<int, double> mean)
    {
        Linearised effect = Plain(row, slice, mean);
        return row.Denominator is { } denominator
            ? effect
                / Plain(
                    row,
                    slice with
                    {
                        FirstPoint = slice.FirstPoint + denominator.FirstPoint - row.Slice.FirstPoint,
                    },
                    mean
                )
            : effect;
    }

    private static Linearised Plain(RowPlace row, Slice slice, Func<int, double> mean)
    {
        Linearised[] terms = Array.ConvertAll(Series(row, slice), series => Link(row.Scale, series, mean(series)));
        return terms is [var first, var second] ? first - second : terms[0];
    }

    private static Linearised Link(EffectScale scale, int series, double mean) =>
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
}
