namespace Spillover.Results;

/// <summary>The clusters' weights Q/H for one mean at one policy value.</summary>
internal sealed record WeightSummary(double EffectiveClusters, double MeanWeight, double LargestShare)
{
    // docs/validation.md shows the coverage on either side of these bounds.
    public const double FewestEffective = 20,
        LeastMean = 0.8,
        GreatestMean = 2;

    public const int FewestBetweenBounds = 10;

    public bool Supported => EffectiveClusters >= FewestEffective && MeanWeight is >= LeastMean and <= GreatestMean;
}

/// <summary>
/// Running sums of weights, held relative to the largest so that weights of 1e-200 can still be squared.
/// </summary>
internal struct WeightTally
{
    private double _largest,
        _sum,
        _squares;

    public int Positive { get; private set; }

    public void Add(double weight)
    {
        if (weight != 0)
        {
            Add(
                new WeightTally
                {
                    _largest = weight,
                    _sum = 1,
                    _squares = 1,
                    Positive = 1,
                }
            );
        }
    }

    public void Add(WeightTally other)
    {
        if (other.Positive == 0)
            return;
        double largest = Math.Max(_largest, other._largest),
            own = _largest / largest,
            added = other._largest / largest;
        _largest = largest;
        _sum = _sum * own + other._sum * added;
        _squares = _squares * own * own + other._squares * added * added;
        Positive += other.Positive;
    }

    public readonly WeightSummary Summarise(int clusters) =>
        Positive == 0 ? new(0, 0, 0) : new(_sum * _sum / _squares, _largest * _sum / clusters, 1 / _sum);
}
