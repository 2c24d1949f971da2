namespace Spillover.Model.Averages;

/// <summary>
/// How units' values become an estimate. First they are added into a sum for each cluster and group, as they are made.
/// </summary>
internal interface IAverage
{
    Populations Populations { get; }

    int Domains => Populations.Domains;

    /// <summary>Whether only the plain mean of a cluster's units is needed.</summary>
    bool IsPlain { get; }

    UnitShare Share(Cluster cluster, int unit);

    /// <summary>A unit's group from 0, or −1.</summary>
    int GroupOf(int unit);

    /// <summary>The clusters that have any weight in a domain; null stands for all.</summary>
    int[]? MembersOf(int domain);

    /// <summary>The domains of which a cluster is a member.</summary>
    ReadOnlySpan<int> DomainsOf(Cluster cluster);

    /// <summary>
    /// The cluster's weighted sums in each of its domains, on a scale on which the weights of a cluster average one.
    /// </summary>
    void Aggregate(Cluster cluster, UnitValues units, Span<ClusterValue> byDomain);
}

/// <summary>
/// The second step, which needs only what a run saves: from the clusters' sums to an estimate and its deviations.
/// </summary>
internal interface IPooling
{
    /// <summary>The number of independent PSUs that deviations are given for.</summary>
    int Length { get; }

    /// <summary>
    /// What intervals multiply a standard error by, for the estimate's having been taken from the same PSUs.
    /// </summary>
    double SmallSampleFactor { get; }

    double MostDegreesOfFreedom { get; }

    /// <summary>
    /// The estimate. The deviations are scaled so that, over independent PSUs, the products of two series sum to their covariance.
    /// </summary>
    double Centre(ReadOnlySpan<double> sums, Span<double> deviations);

    /// <summary>Of a row with these deviations.</summary>
    double Variance(ReadOnlySpan<double> deviations) => Kernels.Dot(deviations, deviations);

    /// <summary>Series whose plain products sum to these rows' covariances.</summary>
    IReadOnlyList<Memory<double>> AsIndependent(IReadOnlyList<Memory<double>> deviations) => deviations;

    /// <summary>The pooling of a row that is made of these two policy values, where that depends on them.</summary>
    IPooling Between(int point, int other) => this;

    /// <summary>A row's degrees of freedom, given those that the spread of its deviations would allow.</summary>
    double DegreesOfFreedom(ReadOnlySpan<double> deviations, double bySpread) =>
        Math.Min(bySpread, MostDegreesOfFreedom);
}

/// <summary>A unit's weight, and what that is multiplied by in each domain that it is in.</summary>
internal readonly record struct UnitShare(double Weight, DomainShare[] Domains)
{
    /// <summary>Its shares of one domain's three means.</summary>
    public Means In(int domain)
    {
        foreach (DomainShare share in Domains)
        {
            if (share.Domain == domain)
                return Weight * share.Scale;
        }

        return default;
    }
}

internal readonly record struct DomainShare(int Domain, Means Scale);
