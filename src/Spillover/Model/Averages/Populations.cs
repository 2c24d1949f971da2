namespace Spillover.Model.Averages;

/// <summary>
/// Who is averaged over. The sets are all units and then each group, and each is a domain with three means. Where some units
/// are not eligible, each set has a second domain for those, and its own means if treated and untreated are over the eligible.
/// The populations are the domains, and then those eligible units.
/// </summary>
internal sealed record Populations(int Sets, bool HasIneligible = false)
{
    public static Populations Plain { get; } = new(1);

    /// <summary>The populations that hold nobody.</summary>
    public int[] Vacant { get; init; } = [];

    public int Domains => Sets * (HasIneligible ? 2 : 1);

    public int Count => Sets * (HasIneligible ? 3 : 1);

    public int Of(int domain, int mean) => HasIneligible && mean > 0 && domain < Sets ? Domains + domain : domain;

    public bool IsVacant(int domain, int mean) => (domain >= Sets && mean > 0) || Vacant.Contains(Of(domain, mean));

    /// <summary>
    /// The domains that each kind of unit is in, with 1 for the means that it counts in. The kinds are the eligible and the
    /// ineligible of no group, and then of each group.
    /// </summary>
    public DomainShare[][] ByKind() =>
        Arrays.Of(2 * Sets, kind =>
            new[] { 0, kind / 2 }
                .Distinct()
                .SelectMany(set => In(set, isEligible: kind % 2 == 0 || !HasIneligible))
                .ToArray()
        );

    private DomainShare[] In(int set, bool isEligible) =>
        isEligible
            ? [new(set, new Means(1, 1, 1))]
            : [new(set, new Means(1, 0, 0)), new(Sets + set, new Means(1, 0, 0))];
}
