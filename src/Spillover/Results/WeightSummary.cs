namespace Spillover.Results;

/// <summary>The clusters' weights for one mean at one policy value.</summary>
internal sealed record WeightSummary(double EffectiveClusters, double MeanWeight, double LargestShare)
{
    // docs/validation.md shows the coverage on either side of these bounds.
    public const double FewestEffective = 20;
    public const double FewestByDesign = 4.5;
    public const double LeastMean = 0.8;
    public const double GreatestMean = 2;
    public const int FewestBetweenBounds = 10;
    private const double ErrorsAllowed = 3.5;

    /// <summary>
    /// The mean weight's standard error, where weights take both signs and so can miss 1 widely by chance; otherwise
    /// zero.
    /// </summary>
    public double MeanError { get; init; }

    /// <summary>The weights are a trial's, and so known to be right.</summary>
    public bool ByDesign { get; init; }

    public bool Supported =>
        EffectiveClusters >= (ByDesign ? FewestByDesign : FewestEffective) && !IsTooLight && !IsTooHeavy;

    public bool IsTooLight => !(MeanWeight + ErrorsAllowed * MeanError >= LeastMean);

    public bool IsTooHeavy => MeanWeight - ErrorsAllowed * MeanError > GreatestMean;
}

/// <summary>
/// Running sums of weights, held relative to the largest so that weights of 1e-200 can still be squared.
/// </summary>
internal struct WeightTally
{
    private double _largest;
    private double _sum;
    private double _magnitudes;
    private double _squares;

    public void Add(double weight)
    {
        if (weight != 0)
        {
            Add(
                new WeightTally
                {
                    _largest = Math.Abs(weight),
                    _sum = weight < 0 ? -1 : 1,
                    _magnitudes = 1,
                    _squares = 1,
                }
            );
        }
    }

    public void Add(WeightTally other)
    {
        if (other._largest == 0)
            return;
        double largest = Math.Max(_largest, other._largest);
        double own = _largest / largest;
        double added = other._largest / largest;
        _largest = largest;
        _sum = _sum * own + other._sum * added;
        _magnitudes = _magnitudes * own + other._magnitudes * added;
        _squares = _squares * own * own + other._squares * added * added;
    }

    public readonly WeightSummary Summarise(int clusters, bool hasBothSigns = false) =>
        _largest == 0
            ? new(0, 0, 0)
            : new(_magnitudes * _magnitudes / _squares, _largest * _sum / clusters, 1 / _magnitudes)
            {
                MeanError = hasBothSigns
                    ? _largest * Math.Sqrt(Math.Max(0, _squares - _sum * _sum / clusters)) / clusters
                    : 0,
            };
}
