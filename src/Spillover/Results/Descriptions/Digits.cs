using System.Globalization;

namespace Spillover.Results.Descriptions;

/// <summary>
/// Writes a table's numbers to one number of decimals: enough for two digits of a typical standard error.
/// </summary>
internal readonly record struct Digits(int Decimals)
{
    public static Digits For(IEnumerable<double> errors)
    {
        double[] positive = [.. errors.Where(error => error is > 0 and < double.PositiveInfinity)];
        Array.Sort(positive);
        return new Digits(
            positive.Length == 0 ? 3 : Math.Max(0, 1 - (int)Math.Floor(Math.Log10(positive[positive.Length / 4])))
        );
    }

    public static string PValue(double? value) =>
        value is not { } known ? ""
        : known < 0.001 ? "<0.001"
        : new Digits(3).Of(known);

    /// <summary>A fraction as a percentage, with its error if one is given.</summary>
    public static string Share(double fraction, double error = double.NaN) =>
        new Digits(1).Of(100 * fraction) + (double.IsNaN(error) ? "" : $" ±{new Digits(1).Of(100 * error)}");

    public string Range(double? low, double? high) =>
        double.IsNaN(low ?? double.NaN) ? "" : $"{Of(low ?? double.NaN)} to {Of(high ?? double.NaN)}";

    public string Of(double value) =>
        !double.IsFinite(value) ? ""
        : Decimals > 10 || Math.Abs(value) >= 1e13 ? value.ToString("0.00e+0", CultureInfo.InvariantCulture)
        : (Math.Round(value, Decimals) + 0.0).ToString($"F{Decimals}", CultureInfo.InvariantCulture);
}
