namespace Spillover.Estimators.Regression.Adjusting;

/// <summary>Own treatment's products with its modifiers, centred over the units that one group's slopes speak for.</summary>
internal sealed class Interactions
{
    // Threshold: Interactions that multiply a slope's variance by more than this give way to fewer, since some kinds of unit
    // then have next to nobody on one side.
    private const double MostInflation = 4;

    // Threshold: So do those that leave a slope to fewer effective clusters than this, and under half of those that it had.
    private const double FewestCarrying = 8;

    // A modifier that varies by a smaller share of its size is a constant.
    private const double Rounding = 1e-9;

    private readonly RegressionPlan _plan;
    private readonly SlopeTerm[] _ofDesign;
    private readonly Step<SlopeTerm[]>[] _choices;

    public Interactions(RegressionPlan plan, int[] averaged)
    {
        _plan = plan;
        Averaged = averaged;
        _ofDesign = Centred(plan.Model.DesignModifiers);
        _choices = Array.ConvertAll(plan.Model.CovariateModifiers, choice =>
            Plan.OnDemand(() => Centred(choice.Value))
        );
    }

    public int[] Averaged { get; }

    /// <summary>Whether a regression had covariates, and could bear no interaction with them.</summary>
    public bool AreLeftOut { get; private set; }

    /// <summary>The regression on these terms, with the fullest interactions that it can bear.</summary>
    public SlopeFit Fit(OrthonormalBasis covariates, SlopeTerm[] terms, double[] outcome)
    {
        SlopeFit With(SlopeTerm[] products) =>
            new(covariates, [.. terms, .. _ofDesign, .. products], outcome, _plan.Terms.Columns);
        SlopeFit? fit = _choices.Select(choice => With(choice.Value)).FirstOrDefault(Bears);
        AreLeftOut |= fit is null && _choices is not [] && terms[0].Row is not null;
        return fit ?? With([]);
    }

    /// <summary>
    /// By averaged unit, what it adds to a level's own slope by moving the covariates' centres. That is the error of taking
    /// these units' average effect for the population's. It is empty for any other term.
    /// </summary>
    public double[] Centring(SlopeFit fit, int term)
    {
        if (
            fit.Terms[term] is not { Row.Estimand: Estimand.SlopeOwn, Column: var level }
            || fit.Terms.Length == fit.Redrawn.Length
        )
        {
            return [];
        }

        double[] weights = WeightsOf(null);
        double[] effects = new double[Averaged.Length];
        foreach (
            var (product, coefficient) in fit
                .Terms.Zip(fit.Coefficients)
                .Where(own => own.First is { IsRedrawn: false } && own.First.Column == level)
        )
        {
            for (int place = 0; place < effects.Length; place++)
            {
                effects[place] +=
                    weights[place]
                    * coefficient
                    * (product.Modifier!.Values[Averaged[place]] - product.Modifier.Centre);
            }
        }
        return effects;
    }

    private static bool Bears(SlopeFit fit)
    {
        RegressionRows rows = fit.Covariates.Rows;
        (double Variance, double Carrying) Judge(FittedSlope slope)
        {
            double[] shares = rows.Products(slope.Contrast, slope.Contrast);
            return (Kernels.Sum(shares), Math.Pow(Kernels.Sum(shares), 2) / Kernels.Dot(shares, shares));
        }
        bool Keeps(int term) =>
            fit.Terms[term].Row is null
            || fit.Slope(term, fit.Redrawn.Length) is not { } without
            || (
                fit.Slope(term) is { } with
                && (Judge(with), Judge(without)) is var (after, before)
                && after.Variance <= MostInflation * before.Variance
                && after.Carrying >= Math.Min(FewestCarrying, before.Carrying / 2)
            );
        return Enumerable.Range(0, fit.Redrawn.Length).All(Keeps);
    }

    /// <summary>By averaged unit, summing to one over those whose treatment could have been otherwise.</summary>
    private double[] WeightsOf(bool[]? open)
    {
        double[] weights = Array.ConvertAll(Averaged, unit =>
            open?[unit] ?? _plan.Units.Data.IsEligible(unit) ? _plan.Weights[unit] : 0
        );
        Kernels.Scale(weights, Kernels.Sum(weights) is > 0 and var total ? 1 / total : 0);
        return weights;
    }

    private SlopeTerm[] Centred(Modifier[] modifiers)
    {
        List<SlopeTerm> terms = [];
        foreach (Modifier modifier in modifiers)
        {
            double[] weights = WeightsOf(modifier.Open);
            double[] values = FeatureMatrix.Gather(modifier.Values, Averaged);
            double centre = Kernels.Dot(weights, values);
            if (
                values
                    .Where(
                        (value, place) => weights[place] > 0 && Math.Abs(value - centre) > Rounding * Math.Abs(centre)
                    )
                    .Any()
            )
            {
                terms.Add(new SlopeTerm(null, modifier.Level, Modifier: modifier with { Centre = centre }));
            }
        }
        return [.. terms];
    }
}
