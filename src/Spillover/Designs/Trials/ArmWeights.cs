namespace Spillover.Designs.Trials;

/// <summary>The weight of each unit in the three means of one arm and population, up to a factor for each mean.</summary>
internal sealed class ArmWeights
{
    // Threshold: A group whose count treated is so many standard errors from its clusters' shares is weighted as
    // assigned apart from the rest.
    private const double ApartScore = 3.5;

    private readonly ClusteredData _data;
    private readonly TrialDesign _trial;
    private readonly int _domain;
    private readonly int _arm;
    private readonly bool _isApart;
    private readonly Dictionary<int, Means> _standIns;

    public ArmWeights(ClusteredData data, TrialDesign trial, int domain, int arm)
    {
        _data = data;
        _trial = trial;
        _domain = domain;
        _arm = arm;
        Clusters = Array.FindAll(data.Clusters, cluster => trial.ArmOf[cluster.Index] == arm);
        _standIns = Clusters.GroupBy(cluster => cluster.EligibleCount).ToDictionary(size => size.Key, StandIns);
        _isApart = (domain > 0 || data.Measured is not null) && IsAssignedApart();
        ShareTreated = _isApart
            ? Clusters.SelectMany(Members).Average(unit => data.Treatment[unit])
            : trial.Shares[arm];
    }

    public Cluster[] Clusters { get; }

    /// <summary>The share of the population that the arm treats.</summary>
    public double ShareTreated { get; }

    /// <summary>A unit's shares of the three means, whatever its arm.</summary>
    public Means Share(Cluster cluster, int member) => _trial.Average.Share(cluster, member).In(_domain);

    /// <summary>By unit, for one of the arm's clusters.</summary>
    public Means[] Of(Cluster cluster)
    {
        // Under coin flips, the share that a cluster happened to treat is no chance: weighting by it would compare the
        // treated with untreated units that have more treated neighbours.
        double usual =
            _trial.Assignment == Assignment.Bernoulli ? _trial.Shares[_arm]
            : _isApart ? Members(cluster).DefaultIfEmpty(cluster.Start).Average(unit => _data.Treatment[unit])
            : (double)cluster.TreatedCount / cluster.EligibleCount;
        var weights = new Means[cluster.Size];
        for (int member = 0; member < weights.Length; member++)
        {
            if (Share(cluster, member) is not { Overall: > 0 } share)
                continue;
            int own = cluster.Treatment[member];
            double chance = _trial.KnownChances?[cluster.Start + member] ?? usual;
            double inverse = cluster.IsEligible(member) ? 1 / (own == 1 ? chance : 1 - chance) : 0;
            weights[member] =
                _trial.InverseChances[cluster.Index]
                * share
                * Means.Weights(1, inverse, own)
                * _standIns[cluster.EligibleCount];
        }

        return weights;
    }

    /// <summary>Whether no cluster with so many eligible units has anyone at the own treatment of this mean.</summary>
    public bool IsUnrepresented(Cluster cluster, int mean) => _standIns[cluster.EligibleCount][mean] == 0;

    /// <summary>
    /// A cluster too small for its share treats nobody or everybody. It is then missing from one of the means, and
    /// the others of its size stand in for it.
    /// </summary>
    private Means StandIns(IEnumerable<Cluster> alike)
    {
        if (_trial.Assignment == Assignment.Bernoulli || _trial.KnownChances is not null)
            return new Means(1, 1, 1);
        double Factor(Func<Cluster, bool> hasSome) =>
            alike.Count(hasSome) is > 0 and var count ? (double)alike.Count() / count : 0;
        return new Means(
            1,
            Factor(cluster => cluster.TreatedCount > 0),
            Factor(cluster => cluster.TreatedCount < cluster.EligibleCount)
        );
    }

    private IEnumerable<int> Members(Cluster cluster) =>
        Enumerable.Range(cluster.Start, cluster.Size).Where(unit => Share(cluster, unit - cluster.Start).Treated > 0);

    private bool IsAssignedApart()
    {
        int units = 0;
        int treated = 0;
        double expected = 0;
        double variance = 0;
        foreach (Cluster cluster in Clusters)
        {
            int[] members = [.. Members(cluster)];
            int eligible = Math.Max(1, cluster.EligibleCount);
            double share = (double)cluster.TreatedCount / eligible;
            units += members.Length;
            treated += members.Sum(unit => _data.Treatment[unit]);
            expected += members.Length * share;
            variance += members.Length * share * (1 - share) * (eligible - members.Length) / Math.Max(1, eligible - 1);
        }

        return units > 0
            && (
                treated == 0
                || treated == units
                || Math.Abs(treated - expected) > ApartScore * Math.Sqrt(variance) + 0.5
            );
    }
}
