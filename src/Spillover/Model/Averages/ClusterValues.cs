using System.Runtime.CompilerServices;

namespace Spillover.Model.Averages;

/// <summary>
/// A number for each of so many clusters. Where only a few can have one, as in a group, just theirs are kept, and the
/// rest are zero.
/// </summary>
internal sealed class ClusterValues(int count, int[]? members, double[] kept)
{
    public int Count => count;

    /// <summary>The clusters whose values are kept, in order; null for all.</summary>
    public int[]? Members => members;

    public double[] Kept => kept;

    public double Total => Kernels.Sum(kept);

    /// <summary>Null unless the values are deviations, and the sums that they were made from are gone.</summary>
    public SumsSummary? OfSums { get; init; }

    /// <summary>The sums' root mean square, beside which rounding is judged.</summary>
    public double Size => OfSums?.Size ?? Math.Sqrt(Kernels.Dot(kept, kept) / count);

    public static ClusterValues Of(double[] all) => new(all.Length, null, all);

    public static ClusterValues Zeros(int count, int[]? members) =>
        new(count, members, new double[members?.Length ?? count]);

    /// <summary>Negative for a cluster that is not kept.</summary>
    public int PlaceOf(int cluster) => members is null ? cluster : members.AsSpan().BinarySearch(cluster);

    public ClusterValues With(int[]? clusters, double[] values) => new(count, clusters, values) { OfSums = OfSums };

    public int ClusterAt(int place) => members?[place] ?? place;

    /// <summary>The same values, kept for these clusters alone if no other has any.</summary>
    public ClusterValues Among(int[]? clusters)
    {
        if (clusters is null || members is not null)
            return this;
        double[] theirs = Array.ConvertAll(clusters, cluster => kept[cluster]);
        bool holdsAll = theirs.Length - theirs.Count(0) == kept.Length - kept.Count(0);
        return holdsAll ? new ClusterValues(count, clusters, theirs) : this;
    }

    public double Dot(double[] all) => Kernels.Dot(kept, members is null ? all : FeatureMatrix.Gather(all, members));

    [MethodImpl(Kernels.Hot)]
    public void AddTo(Span<double> all, double factor)
    {
        if (members is null)
        {
            Kernels.AddScaled(all[..count], factor, kept);
            return;
        }

        for (int place = 0; place < members.Length; place++)
            all[members[place]] += factor * kept[place];
    }

    /// <summary>Every cluster's value, for as long as the lender lives.</summary>
    public ReadOnlySpan<double> All(Scratch lender)
    {
        if (members is null)
            return kept;
        Span<double> all = lender.Zeros(count).Span;
        AddTo(all, 1);
        return all;
    }

    /// <summary>Every cluster's value, in an array of the caller's own.</summary>
    public double[] ToArray()
    {
        double[] all = new double[count];
        AddTo(all, 1);
        return all;
    }
}

/// <summary>What is kept of a series' sums beside their deviations.</summary>
internal sealed record SumsSummary(double Estimate, double Size);
