using Spillover.Learning.Numerics;
using Spillover.Learning.Preparation;
using Spillover.Learning.Stacking;

namespace Spillover.Learning.Linear;

/// <summary>
/// Additive linear splines with a ridge penalty on each feature's changes of slope, and any products of two features
/// that those miss. The penalties are restricted maximum likelihood estimates for the working linear model, found by
/// the Fellner–Schall update.
/// </summary>
internal sealed class GamLearner() : RefittingLearner("gam")
{
    private const int KnotBudget = 60;
    private const int SmoothingRounds = 3;
    private const int UpdatesPerRound = 6;

    // Nearly flat, but enough to keep the slopes finite under separation.
    private const double LineRidge = 0.05;

    protected override Model Fit(PreparedData data, Split split, ulong seed, CancellationToken cancellation)
    {
        var (terms, splines) = Basis(data);
        double[] ridge = new double[terms.Length];
        ridge.AsSpan(1).Fill(data.IsBinary ? LineRidge : 1e-6);
        foreach (Range spline in splines)
            ridge.AsSpan(spline).Fill(10);

        var fit = NewtonFit.Solve(data, split, terms, ridge, tolerance: 0.02 * split.TrainingCount);
        if (ProductScreen.Missed(data, split, fit.ToModel(data)) is [_, ..] products)
        {
            terms = [.. terms, .. products];
            ridge = [.. ridge, .. products.Select(_ => data.IsBinary ? LineRidge : 1e-6)];
            fit = NewtonFit.Solve(
                data,
                split,
                terms,
                ridge,
                tolerance: 0.02 * split.TrainingCount,
                [.. fit.Coefficients, .. new double[products.Length]]
            );
        }
        for (int round = 0; round < SmoothingRounds; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            double[] coefficients = Smooth(fit.Equations, splines, ridge);
            bool last = round == SmoothingRounds - 1;
            fit =
                data.IsBinary && round > 0
                    ? NewtonFit.Solve(data, split, terms, ridge, tolerance: last ? 0.5 : 5, coefficients)
                    : fit with
                    {
                        Coefficients = coefficients,
                    };
        }
        return fit.ToModel(data);
    }

    /// <summary>Updates <paramref name="ridge"/> in place, and returns the coefficients that go with it.</summary>
    private static double[] Smooth(NormalEquations equations, List<Range> splines, double[] ridge)
    {
        for (int update = 0; ; update++)
        {
            var factor = new Cholesky(equations.Information, equations.Size, ridge);
            double[] coefficients = factor.Solve(equations.Target);
            if (update == UpdatesPerRound)
                return coefficients;
            double[] variances = factor.DiagonalOfInverse();
            double dispersion = equations.Dispersion(coefficients, equations.Size - Kernels.Dot(ridge, variances));
            foreach (Range spline in splines)
            {
                ReadOnlySpan<double> bends = coefficients.AsSpan(spline);
                double freedom = bends.Length - Kernels.Dot(ridge.AsSpan(spline), variances.AsSpan(spline));
                double penalty = dispersion * Math.Max(freedom, 1e-9) / (Kernels.Dot(bends, bends) + 1e-30);
                ridge.AsSpan(spline).Fill(Math.Clamp(penalty, 0.02 * dispersion, 1e8));
            }
        }
    }

    private static (Term[] Terms, List<Range> Splines) Basis(PreparedData data)
    {
        double[][] centres = data.Bins.Centres;
        int curved = Math.Max(1, centres.Count(bins => bins.Length > 2));
        int mostKnots = Math.Clamp(KnotBudget / curved, 3, 15);
        List<Term> terms = [Term.Intercept];
        List<Range> splines = [];
        for (int f = 0; f < centres.Length; f++)
        {
            Scale scale = data.Features.Scales[f];
            terms.Add(new Term(Factor.BoundedLine(f, scale)));
            int knots = Math.Min(mostKnots, centres[f].Length - 2);
            if (knots > 0)
                splines.Add(terms.Count..(terms.Count + knots));
            for (int k = 1; k <= knots; k++)
            {
                terms.Add(
                    new Term(
                        Factor.Hinge(
                            f,
                            1,
                            centres[f][(int)Math.Round(k * (centres[f].Length - 1.0) / (knots + 1))],
                            scale
                        )
                    )
                );
            }
        }
        return ([.. terms], splines);
    }
}
