using System.Runtime.CompilerServices;
using Spillover.Learning.Numerics;
using Spillover.Learning.Preparation;

namespace Spillover.Learning.Linear;

/// <summary>
/// Main effects with steps, and products of two steps, at exact thresholds. A spline or a shrunken tree rounds a step
/// off in the treatment model and the outcome model alike, and errors that the two share are what biases an estimate.
/// </summary>
internal sealed class StepSearch
{
    private const int MostRows = 10_000;
    private const int MostSteps = 8;
    private const int LeastSupport = 15;

    private readonly PreparedData _data;
    private readonly Split _split;
    private readonly int[] _rows;
    private readonly (int Feature, double[] Values, int[] Order)[] _features;

    public StepSearch(PreparedData data, Split split)
    {
        _data = data;
        _split = split;
        _rows = split.TrainingRows(MostRows);
        _features =
        [
            .. Enumerable
                .Range(0, data.FeatureCount)
                .Where(feature => data.Bins.Centres[feature].Length > 2)
                .Select(Sorted),
        ];
    }

    /// <summary>
    /// Adds steps while each gains its price, and while their gains could still bring the deviance down to the rival's.
    /// </summary>
    public NewtonFit Grow(Func<Term[], double[]?, NewtonFit> refit, double price, double rival)
    {
        NewtonFit fit = refit(Term.MainEffects(_data), null);
        int lines = fit.Terms.Length;
        for (int added = 0; added < MostSteps; added++)
        {
            var (residuals, variances) = Residuals(fit);
            Factor[][] parents =
            [
                [],
                .. fit
                    .Terms.Skip(lines)
                    .SelectMany(term => term.Factors)
                    .SelectMany(step =>
                        (Factor[][])
                            [
                                [step],
                                [step.Opposite()],
                            ]
                    ),
            ];
            if (
                parents.Select(parent => Best(parent, residuals, variances)).MaxBy(choice => choice.Gain).Term
                is not { } step
            )
            {
                break;
            }

            NewtonFit larger = refit([.. fit.Terms, step], [.. fit.Coefficients, 0]);
            double gain = fit.Criterion(_data, _split) - larger.Criterion(_data, _split);
            if (gain < 2 * price || larger.Criterion(_data, _split) - (MostSteps - added) * gain > rival)
                break;
            fit = larger;
        }

        // Each threshold was chosen before the later steps were known.
        for (int term = lines; term < fit.Terms.Length; term++)
        {
            for (int factor = 0; factor < fit.Terms[term].Factors.Length; factor++)
                fit = fit with { Terms = Moved(fit, term, factor) };
        }
        return fit.Terms.Length > lines ? refit(fit.Terms, fit.Coefficients) : fit;
    }

    private (int, double[], int[]) Sorted(int feature)
    {
        double[] values = FeatureMatrix.Gather(_data.Features.Columns[feature], _rows);
        int[] order = Kernels.Sequence(values.Length);
        Array.Sort(values, order);
        return (feature, values, order);
    }

    private (double[] Residuals, double[] Variances) Residuals(NewtonFit fit)
    {
        double[] fitted = new double[_rows[^1] + 1];
        fit.ToModel(_data).Predict(_data.Features, 0, fitted);
        return (
            Array.ConvertAll(_rows, row => _data.Response[row] - fitted[row]),
            Array.ConvertAll(_rows, row => _data.IsBinary ? fitted[row] * (1 - fitted[row]) + 1e-3 : 1)
        );
    }

    private double[] Within(Factor[] steps, double[] values)
    {
        double[] masked = [.. values];
        foreach (Factor step in steps)
        {
            double[] column = _data.Features.Columns[step.Feature];
            for (int i = 0; i < masked.Length; i++)
                masked[i] *= step.At(column[_rows[i]]);
        }
        return masked;
    }

    /// <summary>
    /// The split of the parent's rows that a tree would make, as a step on the side that departs more.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    private (double Gain, Term? Term) Best(Factor[] parent, double[] residuals, double[] variances)
    {
        residuals = Within(parent, residuals);
        variances = Within(parent, variances);
        double total = Kernels.Sum(residuals);
        double weight = Kernels.Sum(variances);
        double least = LeastSupport * (_data.IsBinary ? 0.25 : 1);
        (double Gain, Term? Term) best = (0, null);
        foreach (var (feature, values, order) in _features)
        {
            double sum = 0;
            double below = 0;
            (double Gain, int Place, bool Upper) own = (best.Gain, -1, false);
            for (int i = 0; i + 1 < order.Length; i++)
            {
                sum += residuals[order[i]];
                below += variances[order[i]];
                double excess = sum * weight - total * below;
                double spread = below * (weight - below) * weight;
                if (
                    excess * excess > own.Gain * spread
                    && below >= least
                    && weight - below >= least
                    && values[i] < values[i + 1]
                )
                {
                    own = (
                        excess * excess / spread,
                        i,
                        sum * sum * (weight - below) < (total - sum) * (total - sum) * below
                    );
                }
            }

            if (own.Place >= 0 && !Array.Exists(parent, factor => factor.Feature == feature))
            {
                best = (
                    own.Gain,
                    new Term([
                        .. parent,
                        Factor.Step(feature, (values[own.Place] + values[own.Place + 1]) / 2, own.Upper),
                    ])
                );
            }
        }
        return best;
    }

    /// <summary>The terms, with one threshold where it fits best at the present coefficients.</summary>
    private Term[] Moved(NewtonFit fit, int term, int factor)
    {
        Factor[] factors = [.. fit.Terms[term].Factors];
        Factor step = factors[factor];
        var (residuals, variances) = Residuals(fit);
        Factor[] others = [.. factors.Where((_, index) => index != factor)];
        residuals = Within(others, residuals);
        variances = Within(others, variances);

        var (_, values, order) = Array.Find(_features, sorted => sorted.Feature == step.Feature);
        double jump = Math.Sign(step.Sign) * fit.Coefficients[term];
        double gain = 0;
        double greatest = double.NegativeInfinity;
        for (int i = 0; i + 1 < order.Length; i++)
        {
            // Raising the threshold past a row takes the jump from it; for rows already below, that is measured from
            // having it.
            double curvature = jump * jump * variances[order[i]];
            gain += -2 * jump * residuals[order[i]] + (values[i] > step.Knot ? -curvature : curvature);
            if (gain > greatest && values[i] < values[i + 1])
            {
                greatest = gain;
                factors[factor] = step with { Knot = (values[i] + values[i + 1]) / 2 };
            }
        }
        return [.. fit.Terms[..term], new Term(factors), .. fit.Terms[(term + 1)..]];
    }
}
