namespace Spillover.Results.Scores;

/// <summary>The clusters' weights for one mean at one policy value.</summary>
internal sealed record WeightSummary(double EffectiveClusters, double MeanWeight, double LargestShare)
{
    // Threshold: So many effective clusters always escape `poor-support`, since a mean of so many is near enough to
    // normal.
    public const double FewestEffective = 20;

    // Threshold: So many effective clusters escape `small-arm`. A trial's weights are known, so fewer will do than
    // where they are fitted.
    public const double FewestByDesign = 4.5;

    // Threshold: Weights that plainly average less than this are `poor-support`. They should average one, so heavy ones
    // are missing from the sample.
    public const double LeastMean = 0.8;

    // Threshold: Weights that plainly average more than this are `poor-support`, since the treatment model must be
    // wrong.
    public const double GreatestMean = 2;

    // Threshold: Two `tpb` bounds with fewer clusters between them are `poor-support`, since their difference rests on
    // those alone.
    public const int FewestBetweenBounds = 10;

    // Threshold: The mean weight must miss its bounds by so many standard errors, since a run tests many means.
    private const double ErrorsAllowed = 3.5;

    // Threshold: Fewer effective clusters are always `poor-support`, since their spread says little of the variance.
    // Under twice as many are a `small-group`.
    private const double FewestInSmallStudy = 6;

    // Threshold: The bound for `poor-support` under a polynomial shape. Its weights cancel by design, so their count
    // understates what they rest on.
    private const double FewestOfBothSigns = 2.5;

    // Threshold: A smaller share of effective clusters is `poor-support`. Where a few of very many carry a mean,
    // heavier ones are likely to be missing from the sample.
    private const double LeastEffectiveShare = 0.07;

    // Threshold: This share of what equal weights would give escapes `poor-support`. Where dependence is what leaves
    // few, the degrees of freedom allow for it.
    private const double LeastKeptOfEqual = 0.5;

    /// <summary>
    /// The mean weight's standard error, where weights take both signs and so can miss 1 widely by chance; otherwise
    /// zero.
    /// </summary>
    public double MeanError { get; init; }

    /// <summary>The weights are a trial's, and so known to be right.</summary>
    public bool ByDesign { get; init; }

    public bool Supported => HasSupport(ByDesign ? FewestByDesign : FewestEffective);

    public bool IsTooLight => !(MeanWeight + ErrorsAllowed * MeanError >= LeastMean);

    public bool IsTooHeavy => MeanWeight - ErrorsAllowed * MeanError > GreatestMean;

    /// <summary>
    /// The one definition of support: enough effective clusters, with weights that average about one.
    /// </summary>
    public bool HasSupport(double fewest) => EffectiveClusters >= fewest && !IsTooLight && !IsTooHeavy;

    public static bool AreFew(double clusters) => clusters < 2 * FewestInSmallStudy;

    /// <summary>The fewest effective clusters that support a mean whose weights come from chances of treatment.</summary>
    public static double FewestFor(MeanEvidence mean)
    {
        if (mean.TotalError > 0 && !AreFew(mean.SamplingUnits))
            return FewestOfBothSigns;
        double keptOfEqual = LeastKeptOfEqual * mean.EffectiveIfEqual ?? double.PositiveInfinity;
        double fewest = Math.Min(LeastEffectiveShare * mean.SamplingUnits, keptOfEqual);
        return Math.Clamp(fewest, FewestInSmallStudy, FewestEffective);
    }

    public static WeightSummary Median(WeightSummary[] repeats) =>
        new(
            Medians.Of(repeats, own => own.EffectiveClusters),
            Medians.Of(repeats, own => own.MeanWeight),
            Medians.Of(repeats, own => own.LargestShare)
        )
        {
            MeanError = Medians.Of(repeats, own => own.MeanError),
            ByDesign = repeats[0].ByDesign,
        };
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
