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

    // A product of standardised features with less variance than this is little more than its factors.
    private const double LeastVariance = 0.2;

    public static Product[] Missed(PreparedData data, Split split, TermModel fit)
    {
        using var scratch = new Scratch();
        var (residuals, variances) = fit.Misfit(data, split.TrainingRows(MostRows), scratch);
        return Missed(data, split, residuals.Span, variances.Span);
    }

    /// <summary>From the misfit of the first so many training rows.</summary>
    public static Product[] Missed(
        PreparedData data,
        Split split,
        ReadOnlySpan<double> residuals,
        ReadOnlySpan<double> variances
    )
    {
        List<Product> products = [];
        int rows = Math.Min(residuals.Length, MostRows);
        int features = Math.Min(data.FeatureCount, MostFeatures);
        // The price of a term, as in mars, and of the search among pairs.
        double price = Math.Log(rows) + Math.Log(Math.Max(1, features * (features - 1) / 2));
        var found = Scores(data, split, residuals[..rows], variances[..rows], price);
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

    /// <summary>The score tests that pass the price.</summary>
    private static List<(double Statistic, int First, int Second)> Scores(
        PreparedData data,
        Split split,
        ReadOnlySpan<double> residuals,
        ReadOnlySpan<double> variances,
        double price
    )
    {
        double dispersion = data.IsBinary ? 1 : Kernels.Dot(residuals, residuals) / residuals.Length;
        double leastSquare = price * dispersion * LeastVariance * Kernels.Sum(variances);
        double[][] columns = data.Features.Columns;
        using var scratch = new Scratch();
        Span<double> pulls = scratch.Unset(residuals.Length).Span;
        Span<double> spreads = scratch.Unset(residuals.Length).Span;
        List<(double, int, int)> found = [];
        for (int first = 1; first < Math.Min(columns.Length, MostFeatures); first++)
        {
            split.Multiply(pulls, residuals, columns[first]);
            for (int second = 0; second < first; second++)
            {
                double pull = split.Dot(pulls, columns[second]);
                if (pull * pull <= leastSquare)
                    continue;
                split.Multiply(spreads, variances, columns[first]);
                split.Multiply(spreads, spreads, columns[first]);
                split.Multiply(spreads, spreads, columns[second]);
                double statistic = pull * pull / (dispersion * split.Dot(spreads, columns[second]));
                if (statistic > price)
                    found.Add((statistic, first, second));
            }
        }
        return found;
    }
}
