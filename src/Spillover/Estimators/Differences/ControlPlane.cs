using MathNet.Numerics.Statistics;

namespace Spillover.Estimators.Differences;

/// <summary>
/// The controls' covariates, centred and scaled, for what linear algebra can say of a comparison.
/// </summary>
internal sealed class ControlPlane
{
    private const int MostSteps = 50;

    // Keeps a tilt finite where the cell lies outside the controls, and vanishes as they grow.
    private const double TiltPenalty = 1;

    private readonly Feature[] _features;
    private readonly (double Centre, double Spread)[] _scales;
    private readonly double[][] _columns;
    private readonly double[] _products;
    private readonly int _controls;

    public ControlPlane(IEnumerable<Feature> features, int[] controls)
    {
        _controls = controls.Length;
        _features =
        [
            .. features.Where(feature =>
                Array.Exists(controls, unit => feature.Values[unit] != feature.Values[controls[0]])
            ),
        ];
        double[][] raw = Array.ConvertAll(_features, feature => FeatureMatrix.Gather(feature.Values, controls));
        _scales = Array.ConvertAll(raw, values =>
            (ArrayStatistics.Mean(values), ArrayStatistics.PopulationStandardDeviation(values))
        );
        _columns =
        [
            .. raw.Zip(_scales, (values, scale) =>
                Array.ConvertAll(values, value => (value - scale.Centre) / scale.Spread)
            ),
        ];
        _products = [.. from row in _columns from column in _columns select Kernels.Dot(row, column)];
    }

    public int Size => _features.Length;

    /// <summary>The weighted mean of some units' covariates.</summary>
    public double[] MeanOf(int[] units, double[] weights) =>
        [
            .. _features.Zip(_scales, (feature, scale) =>
                (
                    units.Sum(unit => weights[unit] * feature.Values[unit]) / units.Sum(unit => weights[unit])
                    - scale.Centre
                ) / scale.Spread
            ),
        ];

    /// <summary>
    /// The least-squares predictions for the controls and for some other units, less the controls' mean.
    /// </summary>
    public (double[] OfControls, double[] OfOthers) Fit(double[] response, int[] others)
    {
        double[] slopes = Solve(Array.ConvertAll(_columns, column => Kernels.Dot(column, response)));
        double Predict(int unit) =>
            slopes
                .Select((slope, k) => slope * (_features[k].Values[unit] - _scales[k].Centre) / _scales[k].Spread)
                .Sum();
        return (Combine(slopes), Array.ConvertAll(others, Predict));
    }

    /// <summary>Each control's leverage, apart from that of the mean.</summary>
    public double[] Leverages()
    {
        double[] leverages = new double[_controls];
        foreach (var (place, column) in _columns.Index())
        {
            double[] part = Combine(Solve(Arrays.Of(Size, other => other == place ? 1.0 : 0)));
            Kernels.Multiply(part, part, column);
            Kernels.AddScaled(leverages, 1, part);
        }
        return leverages;
    }

    /// <summary>
    /// What a fitted trend adds to each control's share, in carrying the controls' mean covariates to the cell's.
    /// </summary>
    public double[] Carrying(double[] shares, double[] target) => Combine(Solve(Gap(shares, target)));

    /// <summary>
    /// Multiplies the shares by the exponential of a plane, until the controls' mean covariates are the target's.
    /// Odds that were fitted with no weights then become those of the weighted units (Graham, Pinto and Egel,
    /// "Inverse Probability Tilting for Moment Condition Models with Missing Data").
    /// </summary>
    public void Tilt(double[] shares, double[] target)
    {
        double[] untilted = [.. shares];
        double[] slopes = new double[Size];
        double penalty = TiltPenalty / _controls;
        for (int step = 0; step < MostSteps; step++)
        {
            double[] means = Array.ConvertAll(_columns, column => Kernels.Dot(column, shares));
            double[][] weighted = Array.ConvertAll(_columns, column =>
                column.Zip(shares, (value, share) => value * share).ToArray()
            );
            double[] curvature =
            [
                .. from i in Enumerable.Range(0, Size)
                from j in Enumerable.Range(0, Size)
                select Kernels.Dot(weighted[i], _columns[j]) - means[i] * means[j] + (i == j ? penalty : 0),
            ];
            double[] gap = Gap(shares, target);
            Kernels.AddScaled(gap, -penalty, slopes);
            using var factor = new Cholesky(curvature, Size);
            double[] move = factor.Solve(gap);
            double length = Math.Sqrt(Kernels.Dot(move, move));
            if (length < 1e-9)
                return;
            Kernels.AddScaled(slopes, Math.Min(1, 0.5 / length), move);
            double[] exponents = Combine(slopes);
            double largest = exponents.Max();
            double[] tilted = [.. untilted.Zip(exponents, (share, exponent) => share * Math.Exp(exponent - largest))];
            Array.Clear(shares);
            Kernels.AddScaled(shares, 1 / Kernels.Sum(tilted), tilted);
        }
    }

    private double[] Gap(double[] shares, double[] target) =>
        [.. target.Zip(_columns, (mean, column) => mean - Kernels.Dot(column, shares))];

    private double[] Solve(double[] rightSide)
    {
        using var factor = new Cholesky(_products, Size);
        return factor.Solve(rightSide);
    }

    private double[] Combine(double[] slopes)
    {
        double[] values = new double[_controls];
        foreach (var (slope, column) in slopes.Zip(_columns))
            Kernels.AddScaled(values, slope, column);
        return values;
    }
}
