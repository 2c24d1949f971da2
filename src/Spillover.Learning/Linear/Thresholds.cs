using Spillover.Learning.Numerics;
using Spillover.Learning.Preparation;

namespace Spillover.Learning.Linear;

/// <summary>
/// Places steps among the rows themselves. A step that is a little off is off in the treatment model and the outcome
/// model alike, and errors that the two share are what biases an estimate.
/// </summary>
internal static class Thresholds
{
    private const int MostRows = 40_000;
    private const int BinsEachWay = 2;

    /// <summary>The terms, with each threshold where it fits best at the present coefficients.</summary>
    public static Term[] Placed(PreparedData data, Split split, NewtonFit fit)
    {
        using var scratch = new Scratch();
        int[] rows = split.TrainingRows(MostRows);
        var (residuals, variances) = fit.ToModel(data).Misfit(data, rows, scratch);
        double dispersion = fit.Equations.Dispersion(fit.Coefficients, fit.Terms.Length);
        return [.. fit.Terms.Zip(fit.Coefficients, PlacedTerm)];

        Term PlacedTerm(Term term, double coefficient) =>
            Array.Exists(term.Factors, factor => factor.IsStep)
                ? new Term(
                    Array.ConvertAll(term.Factors, factor =>
                        factor.IsStep ? PlacedStep(term, factor, coefficient) : factor
                    )
                )
                : term;

        Factor PlacedStep(Term term, Factor step, double coefficient)
        {
            double[] column = data.Features.Columns[step.Feature];
            List<Crossing> crossings = [];
            foreach (int place in Near(data.Bins, rows, step))
            {
                int row = rows[place];
                double jump = Math.Sign(step.Sign) * coefficient;
                foreach (Factor other in term.Factors)
                    jump *= other == step ? 1 : other.At(data.Features.Columns[other.Feature][row]);
                // Raising the threshold past a row takes the jump from it; for rows already below, that is measured
                // from having it.
                double curvature = jump * jump * variances.Span[place];
                double gain = -2 * jump * residuals.Span[place] + (column[row] > step.Knot ? -curvature : curvature);
                crossings.Add(new Crossing(column[row], gain / dispersion));
            }
            return step with { Knot = Likeliest(crossings) ?? step.Knot };
        }
    }

    /// <summary>The places of the rows in the bins around a step.</summary>
    private static List<int> Near(BinnedFeatures bins, int[] rows, Factor step)
    {
        int first = BinnedFeatures.Assign(bins.Edges[step.Feature], [step.Knot])[0] - BinsEachWay;
        byte[] column = bins.Columns[step.Feature];
        List<int> places = [];
        for (int place = 0; place < rows.Length; place++)
        {
            if ((uint)(column[rows[place]] - first) <= 2 * BinsEachWay + 1)
                places.Add(place);
        }
        return places;
    }

    /// <summary>The median of the likelihood over the gaps between values, which errs less than its peak.</summary>
    private static double? Likeliest(List<Crossing> crossings)
    {
        Crossing[] sorted = FeatureMatrix.Gather(
            [.. crossings],
            Ranks.Order([.. crossings.Select(crossing => crossing.Value)])
        );
        List<(double Middle, double Width, double Gain)> gaps = [];
        double gain = 0;
        for (int i = 0; i + 1 < sorted.Length; i++)
        {
            gain += sorted[i].Gain;
            double width = sorted[i + 1].Value - sorted[i].Value;
            if (width > 0)
                gaps.Add((sorted[i].Value + width / 2, width, gain));
        }
        if (gaps.Count == 0)
            return null;
        double greatest = gaps.Max(gap => gap.Gain);
        double[] masses = [.. gaps.Select(gap => gap.Width * Math.Exp((gap.Gain - greatest) / 2))];
        double left = Kernels.Sum(masses) / 2;
        int median = 0;
        for (; median < masses.Length - 1 && left > masses[median]; median++)
            left -= masses[median];
        return gaps[median].Middle;
    }

    /// <summary>The deviance that is saved by raising a threshold past one row.</summary>
    private readonly record struct Crossing(double Value, double Gain);
}
