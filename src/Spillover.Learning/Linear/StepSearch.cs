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
    private const int MostRows = DesignEffects.MostRows;
    private const int MostSteps = 8;
    private const int LeastSupport = 15;

    private readonly PreparedData _data;
    private readonly Split _split;
    private readonly int[] _rows;
    private readonly (int Feature, int[] Order)[] _features;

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
            using var scratch = new Scratch();
            Misfit misfit = MisfitOf(fit, scratch);
            var designEffects = new DesignEffects(_data, _split, fit, scratch);
            Choice best = parents.Select(parent => Best(parent, misfit, designEffects)).MaxBy(choice => choice.Gain);
            if (best.Term is not { } step)
                break;

            NewtonFit larger = refit([.. fit.Terms, step], [.. fit.Coefficients, 0]);
            double gain = fit.Criterion(_data, _split) - larger.Criterion(_data, _split);
            bool cannotCatchUp = larger.Criterion(_data, _split) - (MostSteps - added) * gain > rival;
            if (gain < 2 * price * best.DesignEffect || cannotCatchUp)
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

    /// <summary>The places among the rows searched, in the order of a feature's values.</summary>
    [MethodImpl(Kernels.Hot)]
    private (int, int[]) Sorted(int feature)
    {
        var (rows, start, end) = _split;
        int[] order = new int[_rows.Length];
        int count = 0;
        foreach (int row in _data.Order(feature, Math.Min(rows, MostRows + _data.ValidatedRows)))
        {
            int place = row < start ? row : row - (end - start);
            if ((uint)(row - start) >= (uint)(end - start) && place < order.Length)
                order[count++] = place;
        }
        return (feature, order);
    }

    private Misfit MisfitOf(NewtonFit fit, Scratch scratch)
    {
        var (residuals, variances) = fit.ToModel(_data).Misfit(_data, _rows, scratch);
        foreach (ref double variance in _data.IsBinary ? variances.Span : [])
            variance += 1e-3;
        return new Misfit(residuals, variances);
    }

    private Span<double> Within(Factor[] steps, Memory<double> values, Scratch scratch)
    {
        Span<double> masked = scratch.Copy(values.Span).Span;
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
    private Choice Best(Factor[] parent, Misfit misfit, DesignEffects designEffects)
    {
        using var scratch = new Scratch();
        Span<double> residuals = Within(parent, misfit.Residuals, scratch);
        Span<double> variances = Within(parent, misfit.Variances, scratch);
        double total = Kernels.Sum(residuals);
        double weight = Kernels.Sum(variances);
        double least = LeastSupport * (_data.IsBinary ? 0.25 : 1);
        double[] effects = designEffects.Under(variances);
        Choice best = default;
        foreach (var (feature, order) in _features)
        {
            double[] column = _data.Features.Columns[feature];
            double sum = 0;
            double below = 0;
            (double Gain, int Place, bool Upper) own = (best.Gain * effects[feature], -1, false);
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
                    && column[_rows[order[i]]] < column[_rows[order[i + 1]]]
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
                double threshold = (column[_rows[order[own.Place]]] + column[_rows[order[own.Place + 1]]]) / 2;
                var term = new Term([.. parent, Factor.Step(feature, threshold, own.Upper)]);
                best = new Choice(own.Gain / effects[feature], term, effects[feature]);
            }
        }
        return best;
    }

    /// <summary>The terms, with one threshold where it fits best at the present coefficients.</summary>
    private Term[] Moved(NewtonFit fit, int term, int factor)
    {
        Factor[] factors = [.. fit.Terms[term].Factors];
        Factor step = factors[factor];
        using var scratch = new Scratch();
        Misfit misfit = MisfitOf(fit, scratch);
        Factor[] others = [.. factors.Where((_, index) => index != factor)];
        Span<double> residuals = Within(others, misfit.Residuals, scratch);
        Span<double> variances = Within(others, misfit.Variances, scratch);

        int[] order = Array.Find(_features, sorted => sorted.Feature == step.Feature).Order;
        double[] column = _data.Features.Columns[step.Feature];
        double[] values = Array.ConvertAll(order, place => column[_rows[place]]);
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

    private readonly record struct Misfit(Memory<double> Residuals, Memory<double> Variances);

    private readonly record struct Choice(double Gain, Term? Term, double DesignEffect);
}
