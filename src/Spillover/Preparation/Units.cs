namespace Spillover.Preparation;

/// <summary>
/// The validated units: their rows, order, neighbours, treatments and covariates. They are made once, and every question
/// and outcome is asked of them.
/// </summary>
internal record Units(Selection Selection, ClusteredData Data, UnitOrder Order, Neighbours Neighbours)
{
    private Step<MapRegions?>? _regions;

    /// <summary>By unit: 0 or 1, a dose, or the number of a level. It is empty in a panel, whose units have one in each period.</summary>
    public ResponseCoding.Coded Treatment { get; init; } = new([], null);

    public required CovariateCoding Covariates { get; init; }

    /// <summary>Each cluster's fold, from 0, if they were given.</summary>
    public required int[]? GivenFolds { get; init; }

    /// <summary>What was found in making them.</summary>
    public required Messages Messages { get; init; }

    /// <summary>Makes the average over the units that are marked, or over all if that is null.</summary>
    public required Func<Units, bool[]?, ISampling> SamplingOf { private get; init; }

    public ISampling Sampling
    {
        get => field ??= SamplingOf(this, null);
        private init;
    }

    /// <summary>The only units that are averaged over; null for all.</summary>
    public bool[]? Averaged { get; private init; }

    public ColumnRoles Roles => Selection.Roles;
    public AnalysisOptions Options => Selection.Options;
    public INeighbourhood Neighbourhood => Neighbours.Neighbourhood;

    /// <summary>False in one network or map with no cluster named, where units are only stored together by their place.</summary>
    public bool HasClusters => Neighbours.Dependence is null || Roles.Cluster is not [];

    /// <summary>Each cluster's primary sampling unit, from 0.</summary>
    public int[] Psus => Sampling.Frame?.Psus ?? Kernels.Sequence(Data.Clusters.Length);

    /// <summary>For describing them: 1 for each unit that has had any treatment.</summary>
    public virtual int[] Treated => Data.Treatment;

    /// <summary>What those have in the treatment's column; null for a dose.</summary>
    public virtual string? TreatedLevel => Treatment.One;

    /// <summary>By unit, its weight in an average.</summary>
    public double[] Weights
    {
        get
        {
            double[] weights = new double[Data.UnitCount];
            foreach (Cluster cluster in Data.Clusters)
            {
                for (int unit = 0; unit < cluster.Size; unit++)
                    weights[cluster.Start + unit] = Sampling.Average.Share(cluster, unit).Weight;
            }
            return weights;
        }
    }

    /// <summary>How many independent clusters there are to learn from, about anything that neighbours share.</summary>
    public double Independent => NeighbourFeatures.Independent(Data, Neighbourhood, Psus.Max() + 1);

    /// <summary>By unit, a number that is higher for more treatment.</summary>
    public virtual double[] Dose =>
        Treatment.Levels.Length > 1 ? Array.ConvertAll(Data.Treatment, own => (double)own) : Treatment.Values;

    /// <summary>By unit, how much of the neighbours' treatment reaches it; NaN where it has no neighbours.</summary>
    public virtual double[] Exposure =>
        [.. Neighbourhood.Totals(Dose).Select((total, unit) => total / Neighbourhood.Count(unit))];

    public Units Among(bool[]? averaged) =>
        averaged is null ? this : this with { Averaged = averaged, Sampling = SamplingOf(this, averaged) };

    /// <summary>By a map's regions or the pairs that depend on each other, if there are any, and else by the frame's sampling units.</summary>
    public VarianceRule Variance() =>
        Neighbours.Dependence is not null && (Roles.Strata ?? Roles.Psu) is not null
            ? throw new InputException(
                "--strata and --psu need independent sampling units, which a connected network or map lacks. "
                    + "Leave them out, or name independent blocks with --cluster and no --connected."
            )
        : Regions?.Variance(Sampling.Frame) is { } byRegion ? byRegion
        : Neighbours.Dependence is { } dependence ? new DependentPairs(Sampling.Frame, dependence.Dependents)
        : new IndependentDraws(Sampling.Frame);

    /// <summary>Refuses a sample with no variance, and says how that of any other is found.</summary>
    public Messages InspectVariance() =>
        Messages.Join(Sampling.CheckSamplingUnits(), Regions?.Messages ?? Messages.None);

    /// <summary>Null off a map, and in a lottery.</summary>
    private MapRegions? Regions => (_regions ??= Plan.OnDemand(() => MapRegions.Of(this))).Value;

    /// <summary>Lays out the chosen rows. Whatever is wrong with them is refused before any fitting.</summary>
    /// <param name="selection">The rows.</param>
    /// <param name="order">Their order.</param>
    /// <param name="rule">Who their neighbours are.</param>
    /// <param name="treatment">In that order; null in a panel.</param>
    /// <param name="samplingOf">Makes their average.</param>
    public static Units Of(
        Selection selection,
        UnitOrder order,
        INeighbourRule rule,
        ResponseCoding.Coded? treatment,
        Func<Units, bool[]?, ISampling> samplingOf
    )
    {
        var (table, roles, options, _) = selection;
        treatment ??= new([], null);
        UnitRoles units = selection.Units.At(order.Rows);
        var data = new ClusteredData(table, order.Rows, order.Ids, order.Starts)
        {
            Treatment = Array.ConvertAll(treatment.Values, value => value is 0 or double.NaN ? 0 : 1),
            Eligible = units.Eligible,
            Measured = units.Measured,
        };
        Neighbours neighbours = rule.Connect(data);
        return new Units(selection, data, order, neighbours)
        {
            Treatment = treatment,
            Covariates = new CovariateCoding(data, roles),
            GivenFolds = roles.Fold is null ? null : GivenColumns.Folds(roles.Fold, data, options.Folds),
            Messages = Messages.Join(
                selection.Messages,
                rule.Messages,
                treatment.Messages,
                neighbours.Messages,
                SampleChecks.Inspect(data, roles)
            ),
            SamplingOf = samplingOf,
        };
    }
}
