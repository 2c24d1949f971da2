using System.Runtime.CompilerServices;
using Spillover.Learning.Numerics;
using Spillover.Learning.Stacking;

namespace Spillover.Learning.Undersmoothing;

/// <summary>One feature, or a pair, along which a fit is not straight, and the deviance that this is worth.</summary>
internal sealed record Bend(int[] Features, double Deviance);

/// <summary>Finds where a fit bends, by an analysis of variance of its departures from a plane.</summary>
internal static class Bends
{
    // Low, since a fit shows least of a bend just where it has smoothed most of it away.
    private const double LeastDeviance = 5;
    private const int MostFeatures = 40;
    private const int LevelsAlone = 16;
    private const int LevelsInPair = 4;

    /// <summary>Strongest first. The swept features are not covariates, and have none.</summary>
    public static Bend[] Of(ValidatedFit fit)
    {
        double[] departures = Departures(fit);
        double dispersion = fit.Dispersion;
        int[] features = [.. Kernels.Sequence(fit.Data.FeatureCount).Skip(Sweep.SweptFeatures)];
        List<Bend> bends = [];
        foreach (int feature in features.Where(feature => fit.Data.Bins.Centres[feature].Length > 2))
        {
            double squares = Explain(Levels(fit, feature, LevelsAlone), departures, fit.Weights, removes: true);
            bends.Add(new Bend([feature], squares / dispersion));
        }

        byte[][] coarse = [.. features.Take(MostFeatures).Select(feature => Levels(fit, feature, LevelsInPair))];
        byte[] cells = new byte[fit.RowCount];
        for (int first = 1; first < coarse.Length; first++)
        {
            for (int second = 0; second < first; second++)
            {
                Cross(coarse[first], coarse[second], cells);
                double squares = Explain(cells, departures, fit.Weights, removes: false);
                bends.Add(new Bend([features[first], features[second]], squares / dispersion));
            }
        }
        return [.. bends.Where(bend => bend.Deviance > LeastDeviance).OrderByDescending(bend => bend.Deviance)];
    }

    /// <summary>The links less their weighted least-squares plane, times the weights.</summary>
    private static double[] Departures(ValidatedFit fit)
    {
        int rows = fit.RowCount;
        double[] ones = new double[rows];
        Array.Fill(ones, 1);
        double[][] columns = [ones, .. fit.Data.Features.Columns];
        double[] information = new double[columns.Length * columns.Length];
        double[] target = new double[columns.Length];
        double[] weighted = new double[rows];
        for (int i = 0; i < columns.Length; i++)
        {
            Kernels.Multiply(weighted, fit.Weights, columns[i]);
            target[i] = Kernels.Dot(weighted, fit.Links);
            for (int j = 0; j <= i; j++)
                information[i * columns.Length + j] = Kernels.Dot(weighted, columns[j]);
        }
        using var factor = new Cholesky(information, columns.Length);
        double[] departures = [.. fit.Links];
        foreach (var (column, slope) in columns.Zip(factor.Solve(target)))
            Kernels.AddScaled(departures, -slope, column);
        Kernels.Multiply(departures, departures, fit.Weights);
        return departures;
    }

    /// <summary>Each row's place among so many runs of a feature's bins.</summary>
    [MethodImpl(Kernels.Hot)]
    private static byte[] Levels(ValidatedFit fit, int feature, int most)
    {
        int bins = fit.Data.Bins.Centres[feature].Length;
        byte[] byBin = Array.ConvertAll(Kernels.Sequence(bins), bin => (byte)(bin * most / bins));
        byte[] levels = fit.Data.Bins.Columns[feature][..fit.RowCount];
        foreach (ref byte level in levels.AsSpan())
            level = byBin[level];
        return levels;
    }

    [MethodImpl(Kernels.Hot)]
    private static void Cross(byte[] first, byte[] second, byte[] cells)
    {
        for (int row = 0; row < cells.Length; row++)
            cells[row] = (byte)(first[row] * LevelsInPair + second[row]);
    }

    /// <summary>The sum of squares between levels, whose means are taken out of the departures if so asked.</summary>
    [MethodImpl(Kernels.Hot)]
    private static double Explain(byte[] levels, double[] departures, double[] weights, bool removes)
    {
        Span<double> sums = stackalloc double[LevelsAlone];
        Span<double> totals = stackalloc double[LevelsAlone];
        for (int row = 0; row < levels.Length; row++)
        {
            sums[levels[row]] += departures[row];
            totals[levels[row]] += weights[row];
        }
        for (int row = 0; removes && row < levels.Length; row++)
            departures[row] -= weights[row] * sums[levels[row]] / totals[levels[row]];

        double squares = 0;
        for (int level = 0; level < sums.Length; level++)
            squares += totals[level] > 0 ? sums[level] * sums[level] / totals[level] : 0;
        return squares;
    }
}
