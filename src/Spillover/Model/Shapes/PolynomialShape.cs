using System.Runtime.CompilerServices;

namespace Spillover.Model.Shapes;

/// <summary>
/// The weight is the polynomial under which H has the policy's moments, and g̃ the polynomial nearest to g under H.
/// </summary>
internal sealed class PolynomialShape(Shape kind, string name, int degree) : IShape
{
    public Shape Kind => kind;

    public string Name => name;

    public string Assumption =>
        "only through the share of them that is treated, and as a "
        + $"{(degree == 1 ? "straight line" : $"{name} curve")} in that share";

    public bool Extrapolates => true;

    [MethodImpl(Kernels.Hot)]
    public void Evaluate(TabulatedCluster cluster, IPolicyLaw law, UnitValues units)
    {
        units.ShareTreated = law.ShareTreated;
        UnitPolynomials polynomials = cluster.Polynomials;
        ReadOnlySpan<UnitMoments> moments = law.Moments(polynomials.Scales);
        for (int unit = 0; unit < moments.Length; unit++)
        {
            var (untreated, treated, untreatedInfluence, treatedInfluence) = moments[unit];
            PolynomialFit fit = polynomials.Fit(unit, degree);
            int own = cluster.Units.Treatment[unit];
            int neighbours = cluster.Exposures.TreatedNeighbours(unit);
            Means weights = Means.Weights(
                (own == 1 ? treated : untreated).Dot(fit.Kernel),
                (untreated + treated).Dot(fit.Kernel),
                own
            );

            // The residual was taken from g, and is wanted from g̃.
            double outcome = (cluster.Residuals?[unit] ?? 0) + (cluster.Table?[unit, own, neighbours] ?? 0);
            double residual =
                outcome
                - (own == 1 ? fit.Treated : fit.Untreated).Dot(Powers.Of(polynomials.Scales[unit].Apply(neighbours)));

            untreated += untreatedInfluence;
            treated += treatedInfluence;
            Powers either = untreated + treated;
            units.Weights[unit] = weights;
            units.Influence[unit] =
                new Means(
                    untreated.Dot(fit.Untreated) + treated.Dot(fit.Treated),
                    either.Dot(fit.Treated),
                    either.Dot(fit.Untreated)
                )
                + residual * weights;
        }
    }
}
