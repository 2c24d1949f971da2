using Spillover.Learning.Numerics;
using Spillover.Learning.Preparation;

namespace Spillover.Learning.Linear;

/// <summary>Finds the products of two features that an additive fit has plainly missed, by their score tests.</summary>
internal static class ProductScreen
{
    private const int MostRows = 8_000;
    private const int MostFeatures = 40;
    private const int MostProducts = 6;

    public static Term[] Missed(PreparedData data, Split split, TermModel fit)
    {
        int[] rows = split.TrainingRows(MostRows);
        double[] fitted = new double[rows[^1] + 1];
        fit.Predict(data.Features, 0, fitted);
        double[] residuals = Array.ConvertAll(rows, row => data.Response[row] - fitted[row]);
        double dispersion = Kernels.Dot(residuals, residuals) / rows.Length;
        double[] variances = Array.ConvertAll(rows, row =>
            data.IsBinary ? fitted[row] * (1 - fitted[row]) : dispersion
        );

        int features = Math.Min(data.FeatureCount, MostFeatures);
        double[][] values =
        [
            .. data.Features.Columns.Take(features).Select(column => FeatureMatrix.Gather(column, rows)),
        ];
        double[][] squares = Array.ConvertAll(values, column => Array.ConvertAll(column, value => value * value));

        // The price of a term, as in mars, and of the search among pairs.
        double price = Math.Log(rows.Length) + Math.Log(Math.Max(1, features * (features - 1) / 2));
        List<(double Statistic, int First, int Second)> found = [];
        double[] pulls = new double[rows.Length];
        double[] spreads = new double[rows.Length];
        for (int first = 1; first < features; first++)
        {
            for (int i = 0; i < rows.Length; i++)
            {
                pulls[i] = residuals[i] * values[first][i];
                spreads[i] = variances[i] * squares[first][i];
            }
            for (int second = 0; second < first; second++)
            {
                double statistic =
                    Math.Pow(Kernels.Dot(pulls, values[second]), 2) / Kernels.Dot(spreads, squares[second]);
                if (statistic > price)
                    found.Add((statistic, first, second));
            }
        }

        Factor Line(int feature) => Factor.BoundedLine(feature, data.Features.Scales[feature]);
        return
        [
            .. found
                .OrderByDescending(pair => pair.Statistic)
                .Take(MostProducts)
                .Select(pair => new Term(Line(pair.First), Line(pair.Second))),
        ];
    }
}
