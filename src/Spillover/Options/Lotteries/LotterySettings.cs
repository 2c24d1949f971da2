namespace Spillover;

public sealed partial record AnalysisOptions
{
    /// <summary>
    /// In an experiment, the columns that together identify what was assigned as a whole, such as a
    /// village.
    /// </summary>
    public IReadOnlyList<string> AssignedBy { get; init; } = [];

    /// <summary>
    /// For any other lottery: a table with the column <see cref="Id"/>, and a column for each
    /// assignment that was drawn again.
    /// </summary>
    public Table? Draws { get; init; }

    /// <summary>How many times the lottery is drawn again: 2,000 if null.</summary>
    public int? Redraws { get; init; }
}

/// <summary>
/// The options that say, with --assignment, --strata and --arm, how an experiment's lottery was
/// drawn.
/// </summary>
internal static class LotterySettings
{
    public const int FewestRedraws = 100;

    public static Setting AssignedBy { get; } =
        Setting.Of(
            "--assigned-by",
            Syntax.List("COLUMNS"),
            "What the lottery assigned as a whole, such as a village [default: the unit]",
            options => options.AssignedBy,
            (options, value) => options with { AssignedBy = value ?? [] }
        );

    /// <summary>Parsing only names the file, which the command then reads.</summary>
    public static Setting Draws { get; } =
        Setting.OfFile(
            "--draws",
            Syntax.Text("FILE"),
            "Any other lottery: a file with the ids, and a column for each redrawn assignment",
            options => options.Draws,
            (options, path) =>
                options with
                {
                    Draws = new Table { Source = new DataSource(path ?? "", "", null, [], null, null) },
                }
        ) with
        {
            Used = options => options.Draws is null ? null : options.Draws.Source?.File ?? "a table",
        };

    public static Setting Redraws { get; } =
        Setting.Of(
            "--redraws",
            Syntax.Number<int>(),
            "How many times the lottery is drawn again [default: 2000]",
            options => options.Redraws,
            (options, value) => options with { Redraws = value }
        ) with
        {
            Problem = options =>
                options.Redraws is < FewestRedraws or > Limits.Draws
                    ? $"--redraws is {options.Redraws}. Give {FewestRedraws} to {Limits.Draws.Grouped()}."
                    : null,
            Used = options => options.Draws is null ? options.RedrawCount : null,
        };

    public static Setting[] All => [AssignedBy, Draws, Redraws];

    /// <summary>What is wrong with the options of a lottery that was declared, if anything.</summary>
    public static string? Conflict(AnalysisOptions options) =>
        options switch
        {
            { Draws: not null, Id: null } => "--draws needs the column that its ids refer to. Add --id.",
            { Draws: not null }
            and (
                { Assignment: not Assignment.Auto }
                or { Arm: not null }
                or { Redraws: not null }
                or { PropensityColumn: not null }
            ) =>
                "--draws holds the lottery itself, so --assignment, --arm, --redraws and --propensity-column have no effect with it. Leave them out.",
            { Arm: not null, AssignedBy.Count: > 0 } =>
                "--assigned-by has no effect with --arm, whose lottery assigns clusters and then units. Leave it out.",
            { Arm: not null, Cluster.Count: 0 } =>
                "--arm needs the clusters that were randomised to the arms. Add --cluster.",
            { PropensityColumn: not null } and ({ Assignment: not Assignment.Bernoulli } or { Arm: not null }) =>
                "--propensity-column gives the chances of coins, and this lottery's follow from its blocks. Leave it out, or give --assignment bernoulli and no --arm.",
            _ => null,
        };

    extension(AnalysisOptions options)
    {
        /// <summary>
        /// Whether a cluster's units with no recorded treatment still count in its shares. Under coins their treatments are
        /// mere noise, so the slope on what is known of the exposure is that on all of it.
        /// </summary>
        public bool CountsUnrecorded =>
            options is { Assignment: Assignment.Bernoulli, Arm: null, AssignedBy.Count: 0, Policies.Count: 0 }
            && options is { HasNetwork: false, NeighbourWeights: null }
            && options.Adjust != SlopeAdjustment.Plain
            && options.ExposureUsed is ExposureKind.Share or ExposureKind.Count;

        public int RedrawCount => options.Redraws ?? 2000;

        /// <summary>
        /// Where no neighbours are named, the groups that were assigned are the clusters. Their units' exposure is then
        /// just their own treatment, unless some are not eligible.
        /// </summary>
        public AnalysisOptions WithAssignedClusters() =>
            options is { AssignedBy.Count: > 0, Cluster.Count: 0, HasNetwork: false }
                ? options with
                {
                    Cluster = options.AssignedBy,
                    Exposure = options.Exposure
                        ?? (options is { Eligible: null, Policies.Count: 0 } ? ExposureKind.None : null),
                }
                : options;
    }

    extension(RunSettings settings)
    {
        public bool DeclaresLottery =>
            settings.Stage is null
                ? settings.Text(TrialSettings.Assignment) != "auto" || settings[Draws] is not null
                : settings.Estimator == Estimator.Regression;

        /// <summary>The column of what a lottery's first stage gave each cluster, if it had two.</summary>
        public string? Stage => settings.Text(TrialSettings.Arm);

        public bool IsDrawnByCoins => settings.Text(TrialSettings.Assignment) == "bernoulli";
    }
}
