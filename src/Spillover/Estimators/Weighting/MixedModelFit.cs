namespace Spillover.Estimators.Weighting;

/// <summary>Maximises the mixed model's likelihood by damped Newton steps.</summary>
internal static class MixedModelFit
{
    private const int MaxSteps = 200;

    // Threshold: Fitted log odds beyond this are taken as separation, since no sample could show so small a chance.
    private const double SeparatedLogOdds = 18;
    private const double NegligibleSigma = 1e-3;

    /// <summary>
    /// At σ = 0 the score and information for σ are zero, so it stays there: that is plain logistic regression.
    /// </summary>
    public static Likelihood Plain(MixedModel model, CancellationToken cancellation)
    {
        Likelihood fit = Climb(model, new double[model.Size], cancellation);
        return Array.Exists(model.LogOdds(fit.Parameters), logOdds => Math.Abs(logOdds) > SeparatedLogOdds)
            ? throw new InputException(
                "The covariates predict some units' treatment perfectly, so the logistic "
                    + "model has no finite fit and weighting is undefined. "
                    + "Leave out or merge the covariate or category responsible, or use the efficient estimator."
            )
            : fit;
    }

    public static Likelihood WithIntercept(MixedModel model, Likelihood plain, CancellationToken cancellation)
    {
        Likelihood fit = Climb(model, [.. plain.Parameters[..^1], 0.7], cancellation);
        return fit.Sigma > NegligibleSigma && fit.Value > plain.Value + 1e-8 ? fit : plain;
    }

    private static Likelihood Climb(MixedModel model, double[] start, CancellationToken cancellation)
    {
        Likelihood here = model.Evaluate(start);
        for (int step = 0; here.Sigma is 0 or (> NegligibleSigma and < DependenceFit.LargestSigma); step++)
        {
            cancellation.ThrowIfCancellationRequested();
            double[] gradient = new double[model.Size];
            foreach (double[] score in here.Scores)
                Kernels.AddScaled(gradient, 1, score);
            double[] direction = Direction(here, gradient);
            double gain = Kernels.Dot(gradient, direction),
                length = Math.Min(1, 2 / direction.Max(Math.Abs));
            if (gain < (step < MaxSteps ? 1e-13 : 1e-6))
                break;
            if (step == MaxSteps)
            {
                throw new InputException(
                    "The logistic model of treatment did not converge. Use fewer "
                        + "covariates, or the efficient estimator."
                );
            }

            Likelihood next = Move(length);
            // The allowance is for rounding in the sum, which near the top exceeds the gain.
            while (!(next.Value >= here.Value - 1e-12 * Math.Abs(here.Value)) && (length /= 2) > 1e-12)
                next = Move(length);
            here = next;

            Likelihood Move(double by)
            {
                double[] moved = [.. here.Parameters];
                Kernels.AddScaled(moved, by, direction);
                moved[^1] = Math.Abs(moved[^1]);
                return model.Evaluate(moved);
            }
        }
        return here;
    }

    /// <summary>The likelihood is not concave in σ, so a ridge is added until the information is positive.</summary>
    private static double[] Direction(Likelihood at, double[] gradient)
    {
        for (double ridge = 0; ; ridge = Math.Max(1e-3, 4 * ridge))
        {
            using var factor = new Cholesky(
                at.Information,
                gradient.Length,
                [.. Enumerable.Repeat(ridge, gradient.Length)]
            );
            if (at.Sigma == 0 || ridge > 1e15 || Enumerable.Range(0, gradient.Length).All(factor.Keeps))
                return factor.Solve(gradient);
        }
    }
}
