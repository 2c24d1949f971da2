using Spillover.Learning.Numerics;
using Spillover.Learning.Preparation;

namespace Spillover.Learning.Undersmoothing;

/// <summary>An ensemble's cross-validated predictions, as the working linear model around them.</summary>
internal sealed class ValidatedFit
{
    private const double Margin = 0.005;

    public ValidatedFit(PreparedData data, double[] predictions)
    {
        Data = data;
        Links = new double[predictions.Length];
        Weights = new double[predictions.Length];
        Residuals = new double[predictions.Length];
        for (int row = 0; row < predictions.Length; row++)
        {
            double mean = data.IsBinary ? Math.Clamp(predictions[row], Margin, 1 - Margin) : predictions[row];
            Links[row] = data.IsBinary ? Kernels.Logit(mean) : mean;
            Weights[row] = data.IsBinary ? mean * (1 - mean) : 1;
            Residuals[row] = data.Response[row] - predictions[row];
        }
    }

    public PreparedData Data { get; }

    public double[] Links { get; }

    public double[] Weights { get; }

    public double[] Residuals { get; }

    public int RowCount => Links.Length;

    public double Dispersion => Data.IsBinary ? 1 : Math.Max(Kernels.Dot(Residuals, Residuals) / RowCount, 1e-10);

    /// <summary>The rows, less what is lost to a rare response and to the likeness of a group's residuals.</summary>
    public double EffectiveRows()
    {
        double between = 0;
        int[] starts = Data.GroupStarts;
        for (int group = 0; starts[group] < RowCount; group++)
        {
            double sum = Kernels.Sum(Residuals.AsSpan(starts[group]..starts[group + 1]));
            between += sum * sum;
        }
        double designEffect = between > 0 ? Math.Max(1, between / Kernels.Dot(Residuals, Residuals)) : 1;
        // An even chance weighs a quarter, and any within about 0.2 to 0.8 counts in full.
        double rows = Data.IsBinary ? Math.Min(RowCount, 6 * Kernels.Sum(Weights)) : RowCount;
        return rows / designEffect;
    }
}
