using System.Runtime.CompilerServices;

namespace Spillover.Model.Averages;

/// <summary>
/// Each cluster's sampling unit, each of those's stratum, and by population each cluster's total weight, scaled to average
/// one. Where only groups were asked for, all units together keep the paper's average.
/// </summary>
internal sealed record SamplingFrame(int[] Psus, int[] Strata, ClusterValues[] Totals, bool KeepsPlainAverage);

/// <summary>
/// A weighted mean, with the linearised variance of sampling units drawn with replacement within strata.
/// </summary>
internal sealed class StratifiedPooling : IPooling
{
    private readonly SamplingFrame _frame;
    private readonly ClusterValues _totals;
    private readonly int[] _sizes;

    public StratifiedPooling(SamplingFrame frame, int domain)
    {
        _frame = frame;
        _totals = frame.Totals[domain];
        _sizes = new int[frame.Strata.Max() + 1];
        foreach (int stratum in frame.Strata)
            _sizes[stratum]++;

        bool[] isPresent = new bool[Length];
        for (int place = 0; place < _totals.Kept.Length; place++)
            isPresent[frame.Psus[_totals.ClusterAt(place)]] |= _totals.Kept[place] > 0;
        int present = isPresent.Count(true);
        MostDegreesOfFreedom = Math.Max(1, present - frame.Strata.Where((_, psu) => isPresent[psu]).Distinct().Count());

        // The variance already allows for the number of all sampling units, but a group may lie in far fewer.
        SmallSampleFactor = Math.Sqrt(present / Math.Max(1.0, present - 1) * (Length - 1) / Length);
    }

    public int Length => _frame.Strata.Length;

    public double SmallSampleFactor { get; }

    public double MostDegreesOfFreedom { get; }

    [MethodImpl(Kernels.Hot)]
    public double Centre(ReadOnlySpan<double> sums, Span<double> deviations)
    {
        double estimate = Kernels.Sum(sums) / sums.Length;
        int[] psus = _frame.Psus;
        int[] strata = _frame.Strata;
        using var scratch = new Scratch();
        ReadOnlySpan<double> totals = _totals.All(scratch);
        deviations.Clear();
        for (int cluster = 0; cluster < sums.Length; cluster++)
            deviations[psus[cluster]] += sums[cluster] - estimate * totals[cluster];

        // A stratum of one sampling unit is centred on zero.
        double[] centres = new double[_sizes.Length];
        for (int psu = 0; psu < strata.Length; psu++)
            centres[strata[psu]] += deviations[psu];
        double[] scales = new double[_sizes.Length];
        for (int stratum = 0; stratum < scales.Length; stratum++)
        {
            int size = _sizes[stratum];
            centres[stratum] = size > 1 ? centres[stratum] / size : 0;
            scales[stratum] = (size > 1 ? Math.Sqrt(size / (size - 1.0)) : 1) / sums.Length;
        }
        for (int psu = 0; psu < strata.Length; psu++)
            deviations[psu] = (deviations[psu] - centres[strata[psu]]) * scales[strata[psu]];
        return estimate;
    }
}
