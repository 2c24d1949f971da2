namespace Spillover.Pipeline;

/// <summary>All that is asked. This is the one place where options are read as questions.</summary>
/// <param name="Given">The options as the user gave them.</param>
/// <param name="Questions">The last one leads: its design is the study's.</param>
internal sealed record Request(AnalysisOptions Given, Question[] Questions)
{
    /// <summary>Whether the tool chose the policy.</summary>
    public bool IsPolicyChosen { get; private init; }

    public Question Leading => Questions[^1];

    /// <summary>The question whose policy is left to the tool, if there is one.</summary>
    public PolicyQuestion? Open => Leading is PolicyQuestion { Policies.Count: 0 } open ? open : null;

    public int Repeats => Taken().Contains(MethodSettings.Repeats) ? CrossFitting.Of(Given).Repeats : 1;

    /// <summary>With whatever the questions decide filled in. A model that none has gets null for its covariates.</summary>
    public AnalysisOptions Options
    {
        get
        {
            HashSet<Setting> taken = Taken();
            return Given with
            {
                Covariates = [],
                PropensityCovariates = taken.Contains(DataSettings.PropensityCovariates)
                    ? Given.PropensityCovariates ?? Given.Covariates
                    : null,
                OutcomeCovariates = taken.Contains(DataSettings.OutcomeCovariates)
                    ? Given.OutcomeCovariates ?? Given.Covariates
                    : null,
                Average = Given.Average ?? (Given.Weights is null ? Leading.UsualAverage : Averaging.Units),
                ClusterFeatures = Given.ClusterFeatures
                    ?? (taken.Contains(FeatureSettings.Features) ? AgreedFeatures : null),
                Estimator = Leading is SlopeQuestion ? Estimator.Regression : Given.Estimator,
            };
        }
    }

    /// <summary>The options that ask the leading question alone.</summary>
    public AnalysisOptions OfLeading =>
        Questions.Length == 1 ? Given : Given with { Exposure = null, NeighbourWeights = null, Adjust = null };

    /// <summary>Null unless all the questions would take the same, so that the reproducing command can name them.</summary>
    private ClusterFeatures? AgreedFeatures =>
        Questions.Select(question => question.UsualFeatures(Given)).Distinct().ToArray()
            is [not ClusterFeatures.None and var only]
            ? only
            : null;

    public static Request Of(AnalysisOptions options)
    {
        options = options.WithAssignedClusters();
        bool isLottery = options.Assignment != Assignment.Auto || options.Draws is not null;
        SlopeQuestion Slopes(string cause) => SlopeQuestion.Of(options, isLottery || options.Arm is not null, cause);
        return new Request(
            options,
            options switch
            {
                { Period: not null } => [new PanelQuestion(options.Comparison, options.Baseline, options.SinceBins)],
                { Estimator: Estimator.Regression } => [Slopes("--estimator regression")],
                { Estimator: Estimator.Efficient, Policies.Count: 0, Time: null }
                    when OnlyForSlopes(options) is { } cause =>
                [
                    Slopes($"{cause} and no --policy, which ask for slopes"),
                ],
                { Arm: not null } => [ArmQuestion.Of(options)],
                { Estimator: Estimator.Ipw } => [new WeightingQuestion(options.Policies, options.Dependence)],
                { Policies.Count: 0, Time: null } => [Slopes("no --policy"), PolicyQuestion.Of(options, isLottery)],
                _ => [PolicyQuestion.Of(options, isLottery)],
            }
        );
    }

    /// <summary>Refuses what can be refused without the data: values out of range, and options that have no meaning together.</summary>
    public Request Checked()
    {
        IEnumerable<string?> problems = Settings
            .All.Select(setting => setting.Problem(Given))
            .Append(
                Given is { Cluster.Count: 0, HasNetwork: false, Period: null }
                    ? "No cluster column is named. Give --cluster."
                    : null
            )
            .Concat(Settings.Groups.Reverse().Select(group => group.Conflict?.Invoke(Given)))
            .Concat(Questions.Select(question => question.Conflict(Given)))
            .Concat(Idle());
        return problems.FirstOrDefault(problem => problem is not null) is { } first
            ? throw new InputException(first)
            : this;
    }

    public void RequireRepeats(Shard shard)
    {
        if (shard.Count > Repeats)
        {
            throw new InputException(
                $"--shard {shard} has more shards than the {Repeats.Counted("repeat")}. Use fewer shards, or more --repeats."
            );
        }
    }

    /// <summary>The settings that some question takes. A shared list is taken if a model that is taken has none of its own.</summary>
    public HashSet<Setting> Taken()
    {
        HashSet<Setting> taken =
        [
            .. Settings.OfEveryQuestion,
            .. Questions.SelectMany(question => question.Scope(Given).Taken),
        ];
        void Share(Setting list, params Setting[] ofModels) =>
            _ = Array.Exists(ofModels, own => taken.Contains(own) && !own.IsGiven(Given))
                ? taken.Add(list)
                : taken.Remove(list);
        Share(DataSettings.Covariates, DataSettings.PropensityCovariates, DataSettings.OutcomeCovariates);
        Share(LearnerSettings.Learners, LearnerSettings.PropensityLearners, LearnerSettings.OutcomeLearners);
        return taken;
    }

    /// <summary>These of its options, as a run saves them.</summary>
    public RunSettings Saved(AnalysisOptions options) =>
        Settings.Saved(options, Taken().Contains).With((MethodSettings.PolicyChosen, IsPolicyChosen));

    /// <summary>No policy is defined for a dose, so a first run on one has slopes alone.</summary>
    public Request ForDose(Column dose)
    {
        // Under --estimator regression, learners are used only where they are named.
        bool learns = SlopeQuestion.Of(Given, isLottery: false, "").UsesLearners;
        AnalysisOptions options = Given with
        {
            Estimator = Estimator.Regression,
            Learners = learns ? [.. Given.Learners] : Given.Learners,
        };
        return new Request(
            options,
            [SlopeQuestion.Of(options, isLottery: false, $"the dose {dose.Name.Quoted()}, which gets slopes alone")]
        ).Checked();
    }

    public Request Choosing(PolicyQuestion chosen) =>
        new(
            Given with
            {
                Policies = chosen.Policies,
                Shape = chosen.Shape,
                Average = Options.Average,
            },
            [.. Questions[..^1], chosen]
        )
        {
            IsPolicyChosen = true,
        };

    /// <summary>The first option that only a regression can serve, if any is given.</summary>
    private static string? OnlyForSlopes(AnalysisOptions options) =>
        options switch
        {
            { Arm: not null } => options.HasNetwork ? "--arm, neighbours by links or places" : null,
            { Assignment: not Assignment.Auto } => "--assignment",
            { Draws: not null } => "--draws",
            { AssignedBy.Count: > 0 } => "--assigned-by",
            { Received: not null } => "--received",
            { Control: not null } => "--control",
            { Dose: true } => "--dose",
            { ExposureColumns.Count: > 0 } => "--exposure-column",
            { Exposure: ExposureKind.None } => "--exposure none",
            { Radius: 0 } => "--radius 0",
            _ => null,
        };

    private IEnumerable<string> Idle()
    {
        HashSet<Setting> taken = Taken();
        Scope scope = Leading.Scope(Given);
        string Obstacle(Setting setting) =>
            scope.Taken.Contains(setting) ? "these options, since no model would use it" : scope.ObstacleTo(setting);
        return Settings.Groups.SelectMany(group =>
            group
                .Settings.Where(setting =>
                    setting.IsGiven(Given) && !taken.Contains(setting) && !setting.AsksNothing(Given)
                )
                .Select(setting =>
                    $"{setting.Name} has no effect with {Obstacle(setting)}. {(group.Purpose is { } purpose ? $"It is for {purpose}. " : "")}Leave it out."
                )
        );
    }
}
