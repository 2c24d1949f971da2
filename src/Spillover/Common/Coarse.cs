namespace Spillover.Common;

/// <summary>Rounds what would otherwise be one unit's own value.</summary>
internal static class Coarse
{
    /// <summary>Outwards, to a hundredth or a tenth of the width.</summary>
    public static (double Low, double High) Range(double low, double high) =>
        (Round(low, high - low, Math.Floor), Round(high, high - low, Math.Ceiling));

    /// <summary>To the second digit of a width.</summary>
    public static double Round(double value, double width, Func<double, double> rounding)
    {
        double step = Math.Pow(10, Math.Floor(Math.Log10(width)) - 1);
        return double.IsNormal(step) ? (rounding((value / step).ToDigits(15)) * step).ToDigits(15) : value;
    }
}
