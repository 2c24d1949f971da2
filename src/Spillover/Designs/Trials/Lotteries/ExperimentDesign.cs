namespace Spillover.Designs.Trials.Lotteries;

/// <summary>
/// An experiment whose lottery was declared. It refuses data that the lottery could not have
/// given.
/// </summary>
internal sealed class ExperimentDesign : IDesign
{
    private readonly Units _units;
    private readonly AssignedGroups _groups;

    public ExperimentDesign(Units units, Column? outcome = null)
    {
        _units = units;
        AnalysisOptions options = units.Options;
        _groups = new AssignedGroups(units, outcome);
        ILottery lottery = LotteryOf(options);
        if (
            lottery is not GivenDraws
            && Array.TrueForAll(_groups.ByBlock, block =>
                block.DistinctBy(group => _groups.Treatment[group]).Count() == 1
            )
            && units.Roles.Propensity is null
        )
        {
            throw new InputException(
                $"Within each block of {options.Strata?.Quoted()} all have the same treatment, so no lottery within blocks can have given it. If those were assigned as wholes, name them with --assigned-by and not --strata."
            );
        }

        if (lottery is not (GivenDraws or TwoStageLottery))
            WhollyDrawnClusters.Refuse(units, _groups, lottery);

        int[]? inClusters = lottery is TwoStageLottery || units.Roles.Cluster is [] ? null : _groups.WithinClusters();
        int[] assignmentUnits = lottery is TwoStageLottery ? units.Data.ClusterOf : inClusters ?? _groups.Of;
        Experiment = new Experiment(
            lottery,
            _groups.BlockOfUnit,
            _groups.Of,
            assignmentUnits,
            (lottery as GivenDraws)?.Count ?? options.RedrawCount
        );
        Variance = new RedrawnLottery(
            units.Sampling.Frame,
            Experiment.KeptRedraws,
            assignmentUnits.Max() + 1,
            inClusters is null ? 0 : units.Data.Clusters.Length
        );

        Messages = Messages.Warning(DroppedRows.FindIncomplete(units.Selection));
    }

    public static UnitNeeds Needs { get; } = new() { IsRandomised = true, HasCrossingBlocks = true };

    public Experiment Experiment { get; }

    public VarianceRule Variance { get; }

    public Messages Messages { get; }

    /// <summary>What a question takes once a lottery is declared.</summary>
    public static Scope Narrow(Scope scope, bool isDeclared) =>
        scope
            .With([TrialSettings.Arm, TrialSettings.Assignment, .. LotterySettings.All])
            .Without(!isDeclared, "treatment as it was found", LotterySettings.All)
            .Without(
                isDeclared,
                "a lottery, whose chances are known and which is drawn again",
                DataSettings.PropensityCovariates,
                LearnerSettings.PropensityLearners,
                MethodSettings.Dependence,
                MethodSettings.Subsample,
                MethodSettings.ClusterModel,
                SamplingSettings.Psu,
                SamplingSettings.Benchmark,
                RegressionSettings.ExposureColumns
            );

    /// <summary>With the redraws that this outcome would have alone, whatever the order of the rows.</summary>
    public ExperimentDesign For(Column outcome) => _groups.HasTies ? new(_units, outcome) : this;

    public IDesignDescription Describe(RunSettings settings, IOutcome outcome) => new ExperimentDescription(settings);

    /// <summary>
    /// For a policy, which needs every eligible unit to have had a chance of either treatment.
    /// </summary>
    public KnownChances Chances()
    {
        ClusteredData data = _units.Data;
        double[] chances =
        [
            .. Experiment
                .Lottery.Expected(own => own)
                .Select((chance, unit) => data.IsEligible(unit) ? chance : TreatmentLaw.Never),
        ];
        return Array.FindIndex(chances, chance => chance is not (> 0 and < 1)) is >= 0 and var certain
            ? throw new InputException(
                $"The lottery left nothing to chance for the unit in {Table.RowName(data.SourceRows[certain])}, so no policy can be estimated for it. Leave out such blocks with --where, name the units that could be treated with --eligible, or leave --policy out for the slopes."
            )
            : new KnownChances(chances)
            {
                IsLawKnown = Experiment.Lottery is not GivenDraws,
                Drawn = Experiment.Lottery is PermutedLottery ? new FixedNumbers(data, _groups, chances).Law : null,
                Lottery = Experiment.Lottery as PermutedLottery,
                Tied =
                    Experiment.Lottery is PermutedLottery && _units.Neighbours.Dependence is null
                        ? _groups.ClustersSharingBlocks()
                        : null,
            };
    }

    private ILottery LotteryOf(AnalysisOptions options)
    {
        if (options.Draws is { } draws)
            return new GivenDraws(_units, draws, options.Id ?? "");
        if (options is { Arm: null, Assignment: Assignment.Fixed })
            return new PermutedLottery(_groups, _groups.ByBlock);
        if (_units.Treatment is { One: null } or { Levels.Length: > 1 })
        {
            throw new InputException(
                "Coins and arms give two levels of treatment, and this has more. Give --assignment fixed and no --arm, which deals the doses or levels out again, or the lottery's own --draws."
            );
        }

        return _units.Roles.Arm is { } arm ? new TwoStageLottery(_units, _groups, arm, options.Assignment)
            : _units.Roles.Propensity is { } known
                ? new CoinLottery(_groups, _groups.Shared(GivenChances(known), known))
            : CoinLottery.ByBlock(_groups);
    }

    private double[] GivenChances(Column column)
    {
        ClusteredData data = _units.Data;
        double[] chances = data.Values(column.Name);
        int bad = Array.FindIndex(Kernels.Sequence(chances.Length), unit =>
            data.IsEligible(unit) && chances[unit] is not (> 0 and < 1) && chances[unit] != data.Treatment[unit]
        );
        return bad < 0
            ? chances
            : throw new InputException(
                $"The chance {column.Name.Quoted()} is {column.Text(data.SourceRows[bad]) ?? "missing"} in {Table.RowName(data.SourceRows[bad])}, under which that unit's treatment could not have been drawn. Correct it."
            );
    }
}

internal sealed class ExperimentDescription(RunSettings settings) : SlopeDesignDescription
{
    public override string Sources => "Kirill Borusyak and Peter Hull, \"Nonrandom Exposure to Exogenous Shocks\"";

    public override string? DroppedRowWords(bool couldBeKept) =>
        settings is { IsDrawnByCoins: true, AdjustsFully: true, NamesNeighbours: false, Stage: null } && !couldBeKept
            ? "and their treatments enter no exposure"
            : null;

    public override IEnumerable<Passage> Preamble(RunHeader header, RunDiagnostics diagnostics) =>
        [new Prose(LotteryWording.Of(settings))];

    public override IEnumerable<string> Assumptions(RunDiagnostics diagnostics) =>
        [
            $"{LotteryWording.Of(settings)} Outcomes may be alike at any distance, and nothing else need be known of them.",
        ];

    public override string Method(RunHeader header, RunDiagnostics diagnostics) =>
        $"{LotteryWording.Of(settings)} The blocks, each unit's own chance and its expected exposure over that lottery were covariates. ";
}
