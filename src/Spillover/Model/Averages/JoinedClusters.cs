namespace Spillover.Model.Averages;

/// <summary>Clusters that are independent only in larger sets: a map's regions, or a lottery's blocks.</summary>
/// <param name="Frame">The sampling, which gives the weights and the evidence.</param>
/// <param name="Sets">Each cluster's set, from 0.</param>
/// <param name="Name">What the sets are called.</param>
/// <param name="Margin">What standard errors are multiplied by, for any dependence that is left between the sets.</param>
internal sealed record JoinedClusters(SamplingFrame? Frame, int[] Sets, string Name, double Margin = 1)
    : VarianceRule(Frame)
{
    public override int[]? Psus => Sets;

    public override string SetsName => Name;

    public string Words => $"{Count.Grouped()} {Name}";

    private int Count => Sets.Max() + 1;

    private SamplingFrame OfSets => new(Sets, new int[Count], Frame?.Totals ?? [], KeepsPlainAverage: false);

    public override IPooling Pooling(int[] folds, int population) =>
        Frame is null || (population == 0 && Frame.KeepsPlainAverage)
            ? new Summed(new FoldPooling(folds), Sets, Count, Margin * Math.Sqrt(Count / (Count - 1.0)))
            : Widened(new StratifiedPooling(OfSets, population));

    public override IPooling Corrected(int clusters, double freedom) =>
        Widened(new CorrectedPooling(OfSets, clusters, freedom));

    private Summed Widened(IPooling bySet) => new(bySet, Kernels.Sequence(Count), Count, Margin);

    /// <summary>Another pooling's deviations, summed into these sets and scaled.</summary>
    private sealed class Summed(IPooling inner, int[] setOf, int count, double factor) : IPooling
    {
        public int Length => count;

        public double SmallSampleFactor => inner.SmallSampleFactor;

        public double MostDegreesOfFreedom => Math.Min(inner.MostDegreesOfFreedom, count - 1);

        public double Centre(ReadOnlySpan<double> sums, Span<double> deviations)
        {
            using var scratch = new Scratch();
            Span<double> own = scratch.Unset(inner.Length).Span;
            double estimate = inner.Centre(sums, own);
            deviations.Clear();
            for (int place = 0; place < setOf.Length; place++)
                deviations[setOf[place]] += factor * own[place];
            return estimate;
        }

        public double DegreesOfFreedom(ReadOnlySpan<double> deviations, double bySpread) =>
            Math.Min(inner.DegreesOfFreedom(deviations, bySpread), count - 1);
    }
}
