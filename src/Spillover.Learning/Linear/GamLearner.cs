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
    private const int SmoothingRounds = 3;
    private const int UpdatesPerRound = 6;
    private const int MostUpdates = SmoothingRounds * UpdatesPerRound;
    private const double SettledDeviance = 0.01;

    /// <summary>
    /// Takes each fold's rows out of the whole fit's normal equations, which costs a fraction of a refit. For a
    /// continuous response that is exact, and for a binary one it is a Newton step. Each fold still chooses its own
    /// products and penalties.
    /// </summary>
    public override Candidate Validate(PreparedData data, ulong seed, CancellationToken cancellation)
    {
        RequireSplits(data);
        // Where a fit separates the rows, one Newton step would not forget those held out. Penalised terms count in part.
        bool affordsAll = data.Affords(new SplineBasis(data, []).Terms.Length);
        if (!affordsAll && Plane.Of(data) is null)
            return ValidateByRefits(data, seed, cancellation);

        var (basis, whole, ridge) = FitSplines(data, data.Everything, cancellation);
        bool isDowndated = affordsAll || data.Affords((int)Math.Ceiling(DegreesOfFreedom(whole.Equations, ridge)));
        Model Without(Split split) =>
            (isDowndated ? Downdated(data, split, basis, whole) : null) ?? Fit(data, split, seed, cancellation);
        return new Candidate(HeldOut(data, Without, cancellation), _ => whole.ToModel(data));
    }

    protected override Model Fit(PreparedData data, Split split, ulong seed, CancellationToken cancellation) =>
        FitSplines(data, split, cancellation).Fit.ToModel(data);

    private static (SplineBasis Basis, NewtonFit Fit, double[] Ridge) FitSplines(
        PreparedData data,
        Split split,
        CancellationToken cancellation
    )
    {
        double rough = 0.02 * split.TrainingCount;
        var basis = new SplineBasis(data, []);
        double[] ridge = basis.FirstRidge([]);
        var fit = NewtonFit.Solve(data, split, basis.Terms, ridge, rough);
        Product[] products = ProductScreen.Missed(data, split, fit.ToModel(data));
        if (products.Length > 0)
        {
            basis = new SplineBasis(data, products);
            ridge = basis.FirstRidge(products);
            double[] start = [.. fit.Coefficients, .. new double[ridge.Length - fit.Terms.Length]];
            fit = NewtonFit.Solve(data, split, basis.Terms, ridge, rough, start);
        }
        if (!data.IsBinary)
        {
            double[] smoothed = Smooth(fit.Equations, basis.Splines(products), ridge, MostUpdates);
            return (basis, fit with { Coefficients = smoothed }, ridge);
        }

        for (int round = 0; round < SmoothingRounds; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            double[] coefficients = Smooth(fit.Equations, basis.Splines(products), ridge, UpdatesPerRound);
            double tolerance = round == SmoothingRounds - 1 ? 0.5 : 5;
            fit =
                round > 0
                    ? NewtonFit.Solve(data, split, basis.Terms, ridge, tolerance, coefficients)
                    : fit with
                    {
                        Coefficients = coefficients,
                    };
        }
        return (basis, fit, ridge);
    }

    private static double DegreesOfFreedom(NormalEquations equations, double[] ridge)
    {
        using var factor = new Cholesky(equations.Information, equations.Size, ridge);
        return equations.Size - Kernels.Dot(ridge, factor.DiagonalOfInverse());
    }

    /// <summary>Null if the fold wants a product that the whole fit lacks.</summary>
    private static TermModel? Downdated(PreparedData data, Split split, SplineBasis basis, NewtonFit whole)
    {
        NormalEquations equations = whole.Equations.Without(data, split, basis.Terms);
        double[] additive = Smooth(equations, [], basis.FirstRidge([]), updates: 0);
        Product[] products = ProductScreen.Missed(data, split, new TermModel(basis.Terms, additive, data.IsBinary));
        if (!Array.TrueForAll(products, basis.Has))
            return null;
        double[] ridge = basis.FirstRidge(products);
        double[] coefficients = Smooth(equations, basis.Splines(products), ridge, MostUpdates);
        return new TermModel(basis.Terms, coefficients, data.IsBinary);
    }

    /// <summary>Updates <paramref name="ridge"/> in place, and returns the coefficients that go with it.</summary>
    private static double[] Smooth(NormalEquations equations, Range[] splines, double[] ridge, int updates)
    {
        double[] before = new double[equations.Size];
        for (int update = 0; ; update++)
        {
            using var factor = new Cholesky(equations.Information, equations.Size, ridge);
            double[] coefficients = factor.Solve(equations.Target);
            if (update == updates)
                return coefficients;

            double[] variances = factor.DiagonalOfInverse();
            double dispersion = equations.Dispersion(coefficients, equations.Size - Kernels.Dot(ridge, variances));
            Kernels.AddScaled(before, -1, coefficients);
            if (update > 0 && equations.Curvature(before) < SettledDeviance * dispersion)
                return coefficients;
            before = coefficients;
            foreach (Range spline in splines)
            {
                ReadOnlySpan<double> bends = coefficients.AsSpan(spline);
                double freedom = bends.Length - Kernels.Dot(ridge.AsSpan(spline), variances.AsSpan(spline));
                double penalty = dispersion * Math.Max(freedom, 1e-9) / (Kernels.Dot(bends, bends) + 1e-30);
                ridge.AsSpan(spline).Fill(Math.Clamp(penalty, 0.02 * dispersion, 1e8));
            }
        }
    }
}
