using System.Numerics;

namespace Spillover.Estimators.Regression.Redraws;

/// <summary>
/// How much each of a regression's slopes would vary over the lottery, were its residuals to
/// stay as they are.
/// </summary>
internal sealed class VarianceTally(SlopeFit fit) : IRedrawTally
{
    private const int Figures = 4;

    private readonly double[] _residuals =
    [
        .. fit.Residuals.Zip(fit.Basis.Leverages(), (residual, leverage) =>
            leverage < 1 - 1e-9 ? residual / Math.Sqrt(1 - leverage) : 0
        ),
    ];

    public int Width => Figures * fit.Terms.Length;

    public static RedrawnVariance[] Of(double[] sums, int redraws) =>
        [
            .. sums.Chunk(Figures)
                .Select(own => new RedrawnVariance(
                    own[0] / redraws,
                    own[1] / redraws,
                    own[2] / redraws,
                    own[3] / (redraws / 2)
                )),
        ];

    public void Add(DrawnLanes first, DrawnLanes second, int lanes, Span<double> sums)
    {
        RedrawnTerms[] pair = [first.Terms(fit.Covariates, fit.Terms), second.Terms(fit.Covariates, fit.Terms)];
        var scores = Array.ConvertAll(pair, Scores);
        Vector<double>[] overlaps = pair[0].Products(pair[1]);
        for (int lane = 0; lane < lanes; lane++)
        {
            double[][] grams = Array.ConvertAll(pair, terms => RedrawnTerms.Lane(terms.Gram, lane));
            for (int term = 0; term < fit.Terms.Length; term++)
            {
                Span<double> own = sums.Slice(Figures * term, Figures);
                double[][] weights = Array.ConvertAll(grams, gram => Isolate(gram, term));
                foreach (var (side, weight) in weights.Index())
                {
                    own[0] += TermAlgebra.Product(weight, grams[side], weight);
                    own[1] += Math.Pow(Kernels.Dot(weight, RedrawnTerms.Lane(scores[side].Totals, lane)), 2);
                    own[2] += TermAlgebra.Product(weight, RedrawnTerms.Lane(scores[side].Squares, lane), weight);
                }

                own[3] += Math.Pow(TermAlgebra.Product(weights[0], RedrawnTerms.Lane(overlaps, lane), weights[1]), 2);
            }
        }
    }

    /// <summary>Single units have noise of their own, so little cancels between them, and their squares are spared.</summary>
    private (Vector<double>[] Totals, Vector<double>[] Squares) Scores(RedrawnTerms terms) =>
        fit.Covariates.Rows.Parts < fit.Covariates.Rows.Count
            ? terms.ProductsByPart(_residuals)
            : (terms.Products(_residuals), new Vector<double>[fit.Terms.Length * fit.Terms.Length]);

    /// <summary>
    /// The weights on the drawn terms. In two stages, the first stays as it was fitted.
    /// </summary>
    private double[] Isolate(double[] gram, int term)
    {
        int count = fit.Terms.Length;
        if (fit.FirstStage is not { } stage)
            return TermAlgebra.Isolate(gram, count, term) ?? new double[count];
        double[] ofFitted = [.. from left in stage from right in stage select TermAlgebra.Product(left, gram, right)];
        return TermAlgebra.Combine(stage, TermAlgebra.Isolate(ofFitted, count, term) ?? new double[count]);
    }
}
