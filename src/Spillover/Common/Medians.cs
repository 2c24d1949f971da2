namespace Spillover.Common;

internal static class Medians
{
    /// <summary>NaN if any value is, so that an overflow in one repeat is never voted away.</summary>
    public static double Of<T>(IReadOnlyList<T> items, Func<T, double> valueOf)
    {
        double[] values = new double[items.Count];
        for (int i = 0; i < values.Length; i++)
            values[i] = valueOf(items[i]);
        Array.Sort(values);
        return double.IsNaN(values[0]) ? double.NaN : (values[(values.Length - 1) / 2] + values[values.Length / 2]) / 2;
    }

    /// <summary>
    /// The median's standard error, from the values √n/2 places to either side of it, which one wild value cannot move.
    /// </summary>
    public static double StdError(double[] values)
    {
        double[] sorted = [.. values.Order()];
        int below = Math.Max(0, (int)Math.Round((sorted.Length - 1 - Math.Sqrt(sorted.Length)) / 2));
        return (sorted[^(below + 1)] - sorted[below]) / 2;
    }
}
