using System.Runtime.CompilerServices;

namespace Spillover.Model.Averages;

/// <summary>The paper's average: within each cluster, then over clusters.</summary>
internal sealed class ClusterAverage : IAverage
{
    private static readonly DomainShare[] Everyone = [new(0, new Means(1, 1, 1))];

    public static ClusterAverage Instance { get; } = new();

    public Populations Populations => Populations.Plain;

    public bool IsPlain => true;

    public UnitShare Share(Cluster cluster, int unit) => new(1.0 / cluster.Size, Everyone);

    public int GroupOf(int unit) => -1;

    public int[]? MembersOf(int domain) => null;

    public ReadOnlySpan<int> DomainsOf(Cluster cluster) => [0];

    public void Aggregate(Cluster cluster, UnitValues units, Span<ClusterValue> byDomain) => byDomain[0] = units.Mean();
}

/// <summary>The mean of the folds' means, and the same average of the squared deviations from it.</summary>
internal sealed class FoldPooling : IPooling
{
    private readonly double[] _weights;
    private readonly double[] _scales;

    public FoldPooling(int[] folds)
    {
        int[] sizes = new int[folds.Max() + 1];
        foreach (int fold in folds)
            sizes[fold]++;
        _weights = Array.ConvertAll(folds, fold => 1.0 / sizes.Length / sizes[fold]);
        _scales = Array.ConvertAll(_weights, weight => Math.Sqrt(weight / folds.Length));
    }

    public int Length => _weights.Length;

    public double SmallSampleFactor => Math.Sqrt(Length / (Length - 1.0));

    public double MostDegreesOfFreedom => double.PositiveInfinity;

    [MethodImpl(Kernels.Hot)]
    public double Centre(ReadOnlySpan<double> sums, Span<double> deviations)
    {
        double estimate = Kernels.Dot(sums, _weights);
        for (int i = 0; i < sums.Length; i++)
            deviations[i] = (sums[i] - estimate) * _scales[i];
        return estimate;
    }
}
