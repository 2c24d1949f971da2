namespace Spillover.Model.Averages;

/// <summary>
/// The rule of a run whose series are their deviations already. It needs no weights, strata, folds or links, by any of which a
/// value could be traced to its unit.
/// </summary>
/// <param name="Length">That of every series.</param>
/// <param name="Populations">What is left of each one's pooling.</param>
/// <param name="Pairs">Null where the PSUs are independent.</param>
internal sealed record SavedDeviations(int Length, SmallSample[] Populations, TaggedPairs? Pairs)
    : VarianceRule((SamplingFrame?)null)
{
    public required RuleSummary Summary { get; init; }

    public override PairSums? PairSums => Pairs;

    public override double? EffectiveIfEqual => Summary.EffectiveIfEqual;

    public override int? SamplingUnits => Summary.SamplingUnits;

    public override string? SetsName => Summary.SetsName;

    public override IPooling Pooling(int[] folds, int population) =>
        new AsSaved(Length, Populations[population], Pairs);

    private sealed class AsSaved(int length, SmallSample sample, PairSums? pairs) : IPooling
    {
        public int Length => length;

        public double SmallSampleFactor => sample.Factor;

        public double MostDegreesOfFreedom => sample.MostDegreesOfFreedom ?? double.PositiveInfinity;

        private PairSums? Pairs => sample.IsCorrected ? null : pairs;

        public double Centre(ReadOnlySpan<double> sums, Span<double> deviations)
        {
            sums.CopyTo(deviations);
            return 0;
        }

        public double Variance(ReadOnlySpan<double> deviations) =>
            Pairs?.Variance(deviations) ?? Kernels.Dot(deviations, deviations);

        public IReadOnlyList<Memory<double>> AsIndependent(IReadOnlyList<Memory<double>> deviations) =>
            Pairs?.AsIndependent(deviations) ?? deviations;

        public double DegreesOfFreedom(ReadOnlySpan<double> deviations, double bySpread) =>
            sample.IsCorrected
                ? MostDegreesOfFreedom
                : Pairs?.DegreesOfFreedom(deviations) ?? Math.Min(bySpread, MostDegreesOfFreedom);
    }
}

/// <summary>How a pooling allows for a small sample.</summary>
/// <param name="Factor">What intervals multiply a standard error by.</param>
/// <param name="MostDegreesOfFreedom">Null for no bound.</param>
/// <param name="IsCorrected">Whether the estimator gave those degrees of freedom itself.</param>
internal sealed record SmallSample(double Factor, double? MostDegreesOfFreedom, bool IsCorrected);

/// <summary>What a result says of the rule that a run was fitted under.</summary>
internal sealed record RuleSummary(int? SamplingUnits, string? SetsName, double? EffectiveIfEqual);
