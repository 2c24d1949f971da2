using Spillover.Learning.Numerics;
using Spillover.Learning.Preparation;
using Spillover.Learning.Stacking;

namespace Spillover.Learning.Linear;

/// <summary>
/// Friedman's adaptive regression splines. Terms are grown and pruned in rounds, each on the working linear model of
/// the round before, so that a binary response has its hinges chosen on the scale of the log odds.
/// Steps compete with hinges throughout, so that one model can have both.
/// </summary>
internal sealed class MarsLearner() : RefittingLearner("mars")
{
    private const int Rounds = 3;
    private const int TermsPerRound = 12;

    /// <summary>The model averages the folds' own, which steadies the knots and spares one more search.</summary>
    public override Candidate Validate(PreparedData data, ulong seed, CancellationToken cancellation)
    {
        var models = RequireSplits(data).ToDictionary(split => split, split => Fit(data, split, seed, cancellation));
        return new Candidate(HeldOut(data, split => models[split], cancellation), _ =>
            TermModel.Average([.. models.Values])
        );
    }

    public override Model FitAlone(PreparedData data, ulong seed, CancellationToken cancellation) =>
        data.GroupCount > 1
            ? Validate(data, seed, cancellation).Finish(1)
            : Fit(data, data.Everything, seed, cancellation);

    protected override TermModel Fit(PreparedData data, Split split, ulong seed, CancellationToken cancellation)
    {
        // The price of a term in deviance: the Bayesian information criterion's, which also pays for the search over
        // knots.
        double price = Math.Max(4, Math.Log(split.TrainingCount));
        int mostTerms = Math.Max(3, split.TrainingCount / 10);
        var fit = Refit(data, split, [Term.Intercept], null);
        for (int round = 0; round < Rounds; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            using var scratch = new Scratch();
            int limit = Math.Min(fit.Terms.Length + TermsPerRound, mostTerms);
            Term[] grown = new HingeSearch(data, split, fit, scratch).Grow(limit, price);
            if (grown.Length == fit.Terms.Length)
                break;

            Term[] before = fit.Terms;
            fit = Refit(data, split, grown, [.. fit.Coefficients, .. new double[grown.Length - fit.Terms.Length]]);
            fit = Prune(data, split, fit, price);
            bool hasSteps = fit.Terms.Any(term => term.Factors.Any(factor => factor.IsStep));
            if (hasSteps)
                fit = Refit(data, split, Thresholds.Placed(data, split, fit), fit.Coefficients);
            // In either case, another round would search the same working model again.
            bool isSettled = grown.Length < limit && (data.IsBinary ? round == 0 && IsNearlyConstant(fit) : !hasSteps);
            if (isSettled || fit.Terms.SequenceEqual(before))
                break;
        }
        return fit.ToModel(data);
    }

    /// <summary>Whether the log odds spread by less than about a third, so that the rows' weights are much alike.</summary>
    private static bool IsNearlyConstant(NewtonFit fit) => fit.Equations.LinkVariance(fit.Coefficients) < 0.12;

    private static NewtonFit Refit(PreparedData data, Split split, Term[] terms, double[]? start) =>
        NewtonFit.Solve(data, split, terms, Ridge(data, terms.Length), tolerance: 1, start);

    private static double[] Ridge(PreparedData data, int terms) =>
        [0, .. Enumerable.Repeat(data.IsBinary ? 0.01 : 1e-6, terms - 1)];

    /// <summary>Removes the term of least Wald statistic until every one left is worth its price.</summary>
    private static NewtonFit Prune(PreparedData data, Split split, NewtonFit fit, double price)
    {
        var equations = fit.Equations;
        double dispersion = equations.Dispersion(fit.Coefficients, equations.Size);
        using var scratch = new Scratch();
        var (residuals, spreads) = fit.ToModel(data).Misfit(data, split.TrainingRows(DesignEffects.MostRows), scratch);
        var variancesOf = new DesignEffects(data, split, residuals.Span, spreads.Span, scratch).Variances(fit.Terms);
        List<int> kept = [.. Kernels.Sequence(equations.Size)];
        while (true)
        {
            double[] information = new double[kept.Count * kept.Count];
            for (int cell = 0; cell < information.Length; cell++)
            {
                information[cell] = equations.Information[
                    kept[cell / kept.Count] * equations.Size + kept[cell % kept.Count]
                ];
            }

            using var factor = new Cholesky(information, kept.Count, Ridge(data, kept.Count));
            double[] coefficients = factor.Solve(FeatureMatrix.Gather(equations.Target, [.. kept])),
                variances = variancesOf(factor, [.. kept]);

            int weakest = 0;
            double least = price * dispersion;
            for (int t = 1; t < kept.Count; t++)
            {
                double statistic = factor.Keeps(t) ? coefficients[t] * coefficients[t] / variances[t] : 0;

                if (statistic < least)
                    (weakest, least) = (t, statistic);
            }
            if (weakest == 0)
            {
                return kept.Count == equations.Size
                    ? fit
                    : Refit(data, split, FeatureMatrix.Gather(fit.Terms, [.. kept]), coefficients);
            }

            kept.RemoveAt(weakest);
        }
    }
}
