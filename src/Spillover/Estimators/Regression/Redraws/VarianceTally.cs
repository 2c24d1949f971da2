using System.Numerics;

namespace Spillover.Estimators.Regression.Redraws;

/// <summary>
/// How much each of a regression's slopes would vary over the lottery, were its residuals to
/// stay as they are.
/// </summary>
internal sealed class VarianceTally(SlopeFit fit, int kept, double[] signs) : IRedrawTally
{
    private const int Figures = 4;

    private readonly double[] _residuals =
    [
        .. fit.Residuals.Zip(fit.Basis.Leverages(), (residual, leverage) =>
            leverage < 1 - 1e-9 ? residual / Math.Sqrt(1 - leverage) : 0
        ),
    ];

    public int Width => OfTerm * fit.Redrawn.Length;

    private int OfTerm => Figures + 2 * kept;

    public RedrawnVariance[] Result(double[] sums, int redraws) =>
        [
            .. sums.Chunk(OfTerm)
                .Select(own => new RedrawnVariance(
                    own[0] / redraws,
                    own[1] / redraws,
                    own[2] / redraws,
                    own[3] / (redraws / 2),
                    own[Figures..]
                )),
        ];

    public void Add(DrawnLanes first, DrawnLanes second, int lanes, Span<double> sums)
    {
        RedrawnTerms[] pair = [first.Terms(fit.Covariates, fit.Redrawn), second.Terms(fit.Covariates, fit.Redrawn)];
        // The kept redraws of one side lie together, and each reads the signs from a place of its own.
        int[] places = [first.Pair, kept / 2 + first.Pair];
        var scores = pair.Zip(places, (terms, place) => Scores(terms, signs.AsSpan(2 * first.Pair < kept ? place : 0)))
            .ToArray();
        Vector<double>[] overlaps = pair[0].Products(pair[1]);
        for (int lane = 0; lane < lanes; lane++)
        {
            double[][] grams = Array.ConvertAll(pair, terms => RedrawnTerms.Lane(terms.Gram, lane));
            for (int term = 0; term < fit.Redrawn.Length; term++)
            {
                if (fit.Redrawn[term].Row is null)
                    continue;
                Span<double> own = sums.Slice(OfTerm * term, OfTerm);
                double[][] weights = Array.ConvertAll(grams, gram => Isolate(gram, term));
                foreach (var (side, weight) in weights.Index())
                {
                    own[0] += TermAlgebra.Product(weight, grams[side], weight);
                    double score = Kernels.Dot(weight, RedrawnTerms.Lane(scores[side].Totals, lane));
                    own[1] += score * score;
                    own[2] += TermAlgebra.Product(weight, RedrawnTerms.Lane(scores[side].Squares, lane), weight);
                    if (2 * (first.Pair + lane) >= kept)
                        continue;
                    own[Figures + places[side] + lane] = score;
                    own[Figures + kept + places[side] + lane] = Kernels.Dot(
                        weight,
                        RedrawnTerms.Lane(scores[side].Signed, lane)
                    );
                }

                own[3] += Math.Pow(TermAlgebra.Product(weights[0], RedrawnTerms.Lane(overlaps, lane), weights[1]), 2);
            }
        }
    }

    /// <summary>Single units have noise of their own, so little cancels between them, and their squares are spared.</summary>
    private (Vector<double>[] Totals, Vector<double>[] Squares, Vector<double>[] Signed) Scores(
        RedrawnTerms terms,
        ReadOnlySpan<double> ownSigns
    ) =>
        fit.Covariates.Rows.PsuCount < fit.Covariates.Rows.Count
            ? terms.ProductsByPsu(_residuals, ownSigns)
            : (
                terms.Products(_residuals),
                new Vector<double>[fit.Redrawn.Length * fit.Redrawn.Length],
                new Vector<double>[fit.Redrawn.Length]
            );

    /// <summary>
    /// The weights on the drawn terms. In two stages, the first stays as it was fitted.
    /// </summary>
    private double[] Isolate(double[] gram, int term)
    {
        int count = fit.Redrawn.Length;
        if (fit.FirstStage is not { } stage)
            return TermAlgebra.Isolate(gram, count, term) ?? new double[count];
        stage = Array.ConvertAll(stage[..count], weights => weights[..count]);
        double[] ofFitted = [.. from left in stage from right in stage select TermAlgebra.Product(left, gram, right)];
        return TermAlgebra.Combine(stage, TermAlgebra.Isolate(ofFitted, count, term) ?? new double[count]);
    }
}
