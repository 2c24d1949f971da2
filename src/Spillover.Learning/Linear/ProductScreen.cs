using Spillover.Learning.Numerics;
using Spillover.Learning.Preparation;

namespace Spillover.Learning.Linear;

/// <summary>The second feature times the first, or times the bends of a spline in the first.</summary>
internal sealed record Product(int First, int Second, bool IsBent);

/// <summary>Finds the products of two features that an additive fit has plainly missed, by their score tests.</summary>
internal static class ProductScreen
{
    private const int MostRows = 8_000;
    private const int MostFeatures = 40;
    private const int MostProducts = 6;

    // A bend is a small part of a product, so only a product this many times its price could show one.
    private const double BendPrices = 4;

    public static Product[] Missed(PreparedData data, Split split, TermModel fit)
    {
        int[] rows = split.TrainingRows(MostRows);
        using var scratch = new Scratch();
        var (residuals, variances) = fit.Misfit(data, rows, scratch);
        if (!data.IsBinary)
            variances.Span.Fill(Kernels.Dot(residuals.Span, residuals.Span) / rows.Length);

        int features = Math.Min(data.FeatureCount, MostFeatures);
        var values = new Memory<double>[features];
        var squares = new Memory<double>[features];
        for (int f = 0; f < features; f++)
        {
            values[f] = scratch.Unset(rows.Length);
            squares[f] = scratch.Unset(rows.Length);
            FeatureMatrix.Gather(data.Features.Columns[f], rows, values[f].Span);
            Kernels.Multiply(squares[f].Span, values[f].Span, values[f].Span);
        }

        // The price of a term, as in mars, and of the search among pairs.
        double price = Math.Log(rows.Length) + Math.Log(Math.Max(1, features * (features - 1) / 2));
        List<(double Statistic, int First, int Second)> found = [];
        Span<double> pulls = scratch.Unset(rows.Length).Span;
        Span<double> spreads = scratch.Unset(rows.Length).Span;
        for (int first = 1; first < features; first++)
        {
            Kernels.Multiply(pulls, residuals.Span, values[first].Span);
            Kernels.Multiply(spreads, variances.Span, squares[first].Span);
            for (int second = 0; second < first; second++)
            {
                double statistic =
                    Math.Pow(Kernels.Dot(pulls, values[second].Span), 2) / Kernels.Dot(spreads, squares[second].Span);
                if (statistic > price)
                    found.Add((statistic, first, second));
            }
        }

        List<Product> products = [];
        foreach (var (statistic, first, second) in found.OrderByDescending(pair => pair.Statistic).Take(MostProducts))
        {
            products.Add(new Product(first, second, IsBent: false));
            if (statistic < BendPrices * price)
                continue;
            if (data.Bins.Centres[first].Length > 2)
                products.Add(new Product(first, second, IsBent: true));
            if (data.Bins.Centres[second].Length > 2)
                products.Add(new Product(second, first, IsBent: true));
        }
        return [.. products];
    }
}
