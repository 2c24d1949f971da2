namespace Spillover.Designs.Trials;

/// <summary>A two-stage trial: each cluster's arm and block, and the chances of both randomisations.</summary>
internal sealed class TrialDesign : IDesign
{
    private readonly Units _units;

    private readonly ClusteredData _data;

    public TrialDesign(Units units, Column arm, string? reference, IOutcome? taken)
    {
        _units = units;
        AnalysisOptions options = units.Options;
        ClusteredData data = _data = units.Data;
        SamplingFrame strata = units.Sampling.Frame
            ?? throw new ArgumentException("A trial needs a frame.", nameof(units));
        Average = units.Sampling.Average;
        Received = taken?.Coded.Values;
        KnownChances = units.Roles.Propensity is { } known
            ? GivenColumns.Propensity(known, data, allowsCertainty: true)
            : null;
        BlockOf = FeatureMatrix.Gather(strata.Strata, strata.Psus);
        int[] levels = ClusterLevel.Of(arm, data, "arm");
        if (levels.Max() >= Limits.Groups)
        {
            throw new InputException(
                $"--arm {arm.Name.Quoted()} has {(levels.Max() + 1).Grouped()} levels, and the limit is "
                    + $"{Limits.Groups}. Name the column of the arms as they were planned."
            );
        }

        // Numbers keep their order, and texts are ranked by their share treated.
        double Number(int row) =>
            arm.Numbers?[row] ?? (Phrases.TryNumber(arm.Text(row), out double spelled) ? spelled : double.NaN);
        double[] numbers =
        [
            .. data
                .Clusters.DistinctBy(cluster => levels[cluster.Index])
                .Select(cluster => Number(data.SourceRows[cluster.Start])),
        ];
        bool isNumber = !numbers.Contains(double.NaN) && numbers.Distinct().Count() == numbers.Length;
        var arms = data
            .Clusters.GroupBy(cluster => levels[cluster.Index])
            .Select(own =>
                (
                    Level: own.Key,
                    Row: data.SourceRows[own.First().Start],
                    Share: own.Where(cluster => cluster.EligibleCount > 0)
                        .Select(cluster => (double)cluster.TreatedCount / cluster.EligibleCount)
                        .DefaultIfEmpty()
                        .Average()
                )
            )
            .OrderBy(own => isNumber ? Number(own.Row) : own.Share)
            .ThenBy(own => own.Level)
            .ToArray();
        ArmOf = Array.ConvertAll(levels, level => Array.FindIndex(arms, own => own.Level == level));
        Values = [.. arms.Select((own, rank) => isNumber ? Number(own.Row) : rank + 1)];
        Names = Array.ConvertAll(arms, own => arm.Label(own.Row) ?? "");
        Shares = Array.ConvertAll(arms, own => own.Share);

        Reference = reference is not null ? Find(reference) : Array.IndexOf(Shares, Shares.Min());
        int[] cells = [.. BlockOf.Zip(ArmOf, (block, own) => block * arms.Length + own)];
        int[] cellSizes = CellSizes(cells, arm, options);
        int[] blockSizes = [.. cellSizes.Chunk(arms.Length).Select(block => block.Sum())];
        InverseChances = [.. cells.Select((cell, cluster) => (double)blockSizes[BlockOf[cluster]] / cellSizes[cell])];

        Frame = new SamplingFrame(Kernels.Sequence(cells.Length), cells, strata.Totals, false);
        Blocks = new RandomisedBlocks(Frame, arms.Length);
        Dispersion = CountDispersion.Of(data, ArmOf, KnownChances);
        Assignment = options.Assignment == Assignment.Auto ? Dispersion.Suggested : options.Assignment;
    }

    /// <summary>By cluster, its arm's place among the values.</summary>
    public int[] ArmOf { get; }

    public int[] BlockOf { get; }

    /// <summary>By cluster, one over the chance of its arm in its block.</summary>
    public double[] InverseChances { get; }

    public double[] Values { get; }

    public string[] Names { get; }

    /// <summary>By arm, the mean of its clusters' shares treated.</summary>
    public double[] Shares { get; }

    public int Reference { get; }

    public SamplingFrame Frame { get; }

    /// <summary>Each unit's receipt of treatment, if it was recorded.</summary>
    public double[]? Received { get; }

    /// <summary>Each unit's chance of treatment, if it was given.</summary>
    public double[]? KnownChances { get; }

    public IAverage Average { get; }

    /// <summary>Without covariates, keeping the incomplete rows would tell next to nothing more.</summary>
    public Messages Messages =>
        _units.Roles.Covariates is [] ? Messages.None : Messages.Warning(DroppedRows.FindIncomplete(_units.Selection));

    public RandomisedBlocks Blocks { get; }

    public VarianceRule Variance => Blocks;

    public CountDispersion Dispersion { get; }

    public Assignment Assignment { get; }

    public PolicySet Policies =>
        new(
            [
                new GridDescription(
                    "arm",
                    Values,
                    Values[Reference],
                    new PolicyTraits("the trial's arm", PolicyAxis.Linear, "every cluster were in arm {value}")
                )
                {
                    Names = Names.SequenceEqual(Values.Select(Phrases.Exact)) ? null : Names,
                },
            ],
            [],
            Messages.None
        );

    public IDesignDescription Describe(RunSettings settings, IOutcome outcome) =>
        new TrialDescription(new TrialTally(_units, this, outcome).Summarise(), settings);

    /// <summary>Folds that are dealt the clusters of each arm, and within it of each block, in turn.</summary>
    public int[] AssignFolds(int folds, ulong seed)
    {
        // By their first clusters, so that the labels of arms and blocks cannot matter.
        Dictionary<int, int> Order(int[] labels) =>
            labels.Distinct().Index().ToDictionary(label => label.Item, label => label.Index);
        var (arms, blocks) = (Order(ArmOf), Order(BlockOf));
        int[] assignment = new int[ArmOf.Length];
        foreach (
            var (turn, cluster) in new RandomStream(seed)
                .Permutation(ArmOf.Length)
                .OrderBy(cluster => (arms[ArmOf[cluster]], blocks[BlockOf[cluster]]))
                .Index()
        )
        {
            assignment[cluster] = turn % folds;
        }

        return assignment;
    }

    private int Find(string named)
    {
        int place = Array.FindIndex(Names, name => Table.SameName(name, named));
        place = place < 0 && Phrases.TryNumber(named, out double number) ? Array.IndexOf(Values, number) : place;
        return place >= 0
            ? place
            : throw new InputException(
                $"There is no arm {named.Quoted()} to be the reference. Choose from "
                    + $"{Names.Select(Phrases.Quoted).Listed()}."
            );
    }

    private int[] CellSizes(int[] cells, Column arm, AnalysisOptions options)
    {
        if (
            ArmOf.CountBy(own => own).Where(own => own.Value < 2).Select(own => Names[own.Key]).FirstOrDefault() is
            { } lone
        )
        {
            throw new InputException(
                $"The arm {lone.Quoted()} of {arm.Name.Quoted()} has one cluster, and a standard error needs two. "
                    + "Merge it with another by --define, or leave it out with --where."
            );
        }

        int[] sizes = new int[(BlockOf.Max() + 1) * Values.Length];
        foreach (int cell in cells)
            sizes[cell]++;

        if (Array.IndexOf(sizes, 0) is not (>= 0 and var empty))
            return sizes;

        Column blocks = _data.Table[options.Strata ?? ""];
        int row = _data.SourceRows[_data.Clusters[Array.IndexOf(BlockOf, empty / Values.Length)].Start];
        throw new InputException(
            $"The block {blocks.Label(row)?.Quoted()} of {blocks.Name.Quoted()} has no cluster in the arm "
                + $"{Names[empty % Values.Length].Quoted()}, so the arms cannot be compared there. "
                + "Merge it with a like block by --define, or leave it out with --where."
        );
    }
}
