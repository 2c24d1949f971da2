namespace Spillover.Model.Nuisance;

/// <summary>
/// Converts between a unit's log odds η in a cluster whose intercept is zero and its marginal propensity, E expit(η +
/// z).
/// </summary>
internal sealed class InterceptMarginals
{
    private const double TableStep = 1.0 / 16;
    private readonly double[] _intercepts,
        _weights;
    private readonly double[] _values,
        _slopes;

    /// <summary>The inverse is tabulated for propensities no nearer than <paramref name="margin"/> to 0 or 1.</summary>
    public InterceptMarginals(double sigma, double margin = 0.5)
    {
        Sigma = sigma;
        double step = Math.Min(0.6, 0.6 / sigma);
        int half = sigma == 0 ? 0 : (int)((7.5 + sigma) / step);
        double[] normal = [.. Enumerable.Range(-half, 2 * half + 1).Select(k => k * step)];
        double[] density = Array.ConvertAll(normal, v => Math.Exp(-v * v / 2));
        double total = Kernels.Sum(density);
        _intercepts = Array.ConvertAll(normal, v => v * sigma);
        _weights = Array.ConvertAll(density, height => height / total);

        int size = 2 + (int)(-Kernels.Logit(margin) / TableStep);
        _values = new double[size];
        _slopes = new double[size];
        for (int k = 0; k < size; k++)
            (_values[k], _slopes[k]) = Invert(-k * TableStep, k == 0 ? 0 : _values[k - 1] - TableStep * _slopes[k - 1]);
    }

    public double Sigma { get; }

    /// <summary>The marginal propensity, and its derivative in η.</summary>
    public (double Value, double Slope) Marginal(double logOdds)
    {
        Span<double> chances = stackalloc double[_intercepts.Length];
        for (int k = 0; k < chances.Length; k++)
            chances[k] = logOdds + _intercepts[k];
        Kernels.Expit(chances);
        double value = 0,
            slope = 0;
        for (int k = 0; k < chances.Length; k++)
        {
            value += _weights[k] * chances[k];
            slope += _weights[k] * chances[k] * (1 - chances[k]);
        }
        return (value, slope);
    }

    /// <summary>
    /// b = expit(η) for the η with this marginal propensity, by cubic Hermite interpolation in the log odds.
    /// </summary>
    public double BaseChance(double propensity)
    {
        if (Sigma == 0 || propensity == TreatmentLaw.Never)
            return propensity;
        double marginal = Kernels.Logit(propensity),
            position = Math.Abs(marginal) / TableStep;
        int k = Math.Min((int)position, _values.Length - 2);
        double t = position - k,
            rise = _values[k + 1] - _values[k],
            first = -TableStep * _slopes[k],
            last = -TableStep * _slopes[k + 1];
        double logOdds = _values[k] + t * (first + t * (3 * rise - 2 * first - last + t * (first + last - 2 * rise)));
        return TreatmentLaw.Interior(Kernels.Expit(marginal > 0 ? -logOdds : logOdds));
    }

    public double[] BaseChances(ReadOnlySpan<double> propensities)
    {
        double[] chances = new double[propensities.Length];
        for (int j = 0; j < chances.Length; j++)
            chances[j] = BaseChance(propensities[j]);
        return chances;
    }

    private (double LogOdds, double Slope) Invert(double target, double logOdds)
    {
        for (int iteration = 0; ; iteration++)
        {
            var (value, slope) = Marginal(logOdds);
            double inverseSlope = value * (1 - value) / slope,
                step = (target - Kernels.Logit(value)) * inverseSlope;
            logOdds += step;
            if (Math.Abs(step) < 1e-7 || iteration == 20)
                return (logOdds, inverseSlope);
        }
    }
}
