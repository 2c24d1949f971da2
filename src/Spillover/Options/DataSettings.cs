namespace Spillover;

/// <summary>
/// What to estimate, from which columns, and how. Each property is the command-line option of the same name.
/// </summary>
public sealed partial record AnalysisOptions
{
    /// <summary>
    /// The column, or columns together, that identify a cluster. In a network, the connected components if empty.
    /// </summary>
    public IReadOnlyList<string> Cluster { get; init; } = [];

    /// <summary>The column of each unit's own treatment: two levels; or for a regression, several or a dose.</summary>
    public required string Treatment { get; init; }

    /// <summary>
    /// The outcome column: binary if it has only 0 and 1 or yes and no, and otherwise continuous.
    /// Several are separated by commas.
    /// </summary>
    public required string Outcome { get; init; }

    /// <summary>Columns to derive first, each as <c>NAME=EXPRESSION</c> and each seeing the earlier ones.</summary>
    public IReadOnlyList<string> Define { get; init; } = [];

    /// <summary>Columns to adjust for in both models.</summary>
    public IReadOnlyList<string> Covariates { get; init; } = [];

    /// <summary>Replaces <see cref="Covariates"/> in the treatment model.</summary>
    public IReadOnlyList<string>? PropensityCovariates { get; init; }

    /// <summary>Replaces <see cref="Covariates"/> in the outcome model.</summary>
    public IReadOnlyList<string>? OutcomeCovariates { get; init; }

    /// <summary>Numeric covariates to read as categories.</summary>
    public IReadOnlyList<string> Categorical { get; init; } = [];

    /// <summary>The treatment's level that counts as 1, where 0/1, yes/no or true/false does not settle it.</summary>
    public string? Treated { get; init; }

    /// <summary>The outcome's level that counts as 1; every other level counts as 0.</summary>
    public string? Event { get; init; }

    /// <summary>Summaries of the cluster to add to each model's covariates.</summary>
    public ClusterFeatures ClusterFeatures { get; init; }

    /// <summary>A condition on the columns. Rows that fail it are no one's neighbours.</summary>
    public string? Where { get; init; }

    /// <summary>A condition that holds for the units that can be treated. The others never are, and remain neighbours.</summary>
    public string? Eligible { get; init; }

    /// <summary>A condition that holds for the units whose outcomes are modelled and averaged. The others remain neighbours.</summary>
    public string? Population { get; init; }

    /// <summary>What to do with rows that lack a value.</summary>
    public MissingValues Missing { get; init; }
}

/// <summary>Summaries of a unit's cluster that can serve as covariates.</summary>
[Flags]
public enum ClusterFeatures
{
    /// <summary>No summaries.</summary>
    None = 0,

    /// <summary>The number of units.</summary>
    Size = 1,

    /// <summary>The mean of each covariate over the unit's neighbours.</summary>
    Means = 2,
}

/// <summary>What to do with incomplete rows.</summary>
public enum MissingValues
{
    /// <summary>
    /// Keep every unit whose cluster and treatment are known; impute covariates and weight for missing outcomes.
    /// </summary>
    Keep,

    /// <summary>Use complete rows only, which changes their neighbours' exposure.</summary>
    Drop,
}

/// <summary>The options that say which rows and columns are used.</summary>
internal static class DataSettings
{
    private static readonly string[] FeatureNames = ["none", "size", "means"];

    public static Setting Define { get; } =
        Setting.Of(
            "--define",
            "define",
            Syntax.Repeated("NAME=EXPR"),
            "Derive a column; may be repeated, each seeing the earlier ones",
            options => options.Define,
            (options, value) => options with { Define = value ?? [] }
        ) with
        {
            IsAboutFile = true,
        };

    public static Setting Cluster { get; } =
        Setting.Of(
            "--cluster",
            "cluster",
            Syntax.List("COLUMNS"),
            "The column, or columns together, that identify a cluster",
            options => options.Cluster,
            (options, value) => options with { Cluster = value ?? [] }
        ) with
        {
            IsAboutFile = true,
            Problem = options =>
                options is { Cluster.Count: 0, HasNetwork: false, Period: null, AssignedBy.Count: 0 }
                    ? "No cluster column is named. Give --cluster."
                    : null,
        };

    public static Setting Treatment { get; } =
        Setting.Of(
            "--treatment",
            "treatment",
            Syntax.Text("COLUMN"),
            "The treatment: two levels; or for slopes, several or a dose",
            options => options.Treatment,
            (options, value) => options with { Treatment = value ?? "" }
        ) with
        {
            IsAboutFile = true,
            Problem = options =>
                options.TreatmentColumn == "" ? "No treatment column is named. Give --treatment." : null,
            Used = options => options.FirstTreated is null ? options.Treatment : null,
        };

    public static Setting Outcome { get; } =
        Setting.Of(
            "--outcome",
            "outcome",
            Syntax.Names,
            "The outcome, binary or continuous; or several",
            options => options.Outcome,
            (options, value) => options with { Outcome = value ?? "" }
        ) with
        {
            IsAboutFile = true,
            IsRequired = true,
        };

    public static Setting Covariates { get; } =
        Setting.Of(
            "--covariates",
            null,
            Syntax.List("COLUMNS"),
            "Columns to adjust for",
            options => options.Covariates,
            (options, value) => options with { Covariates = value ?? [] }
        ) with
        {
            // A study would otherwise take all of its design's.
            Echo = (settings, isStudy) =>
                LearnerSettings.PerModel(
                    "covariates",
                    settings.HasPropensityModel ? settings.PropensityCovariates : null,
                    settings.Estimator == Estimator.Ipw ? null : settings.OutcomeCovariates,
                    evenIfEmpty: isStudy
                ),
        };

    public static Setting PropensityCovariates { get; } =
        Setting.Of(
            "--propensity-covariates",
            "propensity_covariates",
            Syntax.List("COLUMNS"),
            "Replaces --covariates in the treatment model",
            options => options.PropensityCovariates,
            (options, value) => options with { PropensityCovariates = value }
        ) with
        {
            Used = options => options.PropensityColumns,
            Echo = (_, _) => [],
        };

    public static Setting OutcomeCovariates { get; } =
        Setting.Of(
            "--outcome-covariates",
            "outcome_covariates",
            Syntax.List("COLUMNS"),
            "Replaces --covariates in the outcome model",
            options => options.OutcomeCovariates,
            (options, value) => options with { OutcomeCovariates = value }
        ) with
        {
            Used = options => options.OutcomeColumns,
            Echo = (_, _) => [],
        };

    public static Setting Categorical { get; } =
        Setting.Of(
            "--categorical",
            "categorical",
            Syntax.List("COLUMNS"),
            "Numeric covariates to read as categories",
            options => options.Categorical,
            (options, value) => options with { Categorical = value ?? [] }
        );

    public static Setting Treated { get; } =
        Setting.Of(
            "--treated",
            "treated",
            Syntax.Text("LEVEL"),
            "The treatment's level that counts as 1",
            options => options.Treated,
            (options, value) => options with { Treated = value }
        ) with
        {
            IsAboutFile = true,
        };

    public static Setting Event { get; } =
        Setting.Of(
            "--event",
            "event",
            Syntax.Text("LEVEL"),
            "The outcome's level that counts as 1",
            options => options.Event,
            (options, value) => options with { Event = value }
        ) with
        {
            IsAboutFile = true,
        };

    public static Setting Features { get; } =
        Setting.Of(
            "--cluster-features",
            "cluster_features",
            Syntax.List("size,means").Then(ParseFeatures),
            "The cluster's size and the neighbours' means, as further covariates",
            options => options.ClusterFeatures,
            (options, value) => options with { ClusterFeatures = value }
        ) with
        {
            Used = options => FeatureNames.Where((_, flag) => ((int)options.ClusterFeatures & flag) != 0).ToArray(),
        };

    public static Setting Where { get; } =
        Setting.Of(
            "--where",
            "where",
            Syntax.Text("EXPR"),
            "Keep only the rows that meet this condition",
            options => options.Where,
            (options, value) => options with { Where = value }
        ) with
        {
            IsAboutFile = true,
        };

    public static Setting Eligible { get; } =
        Setting.Of(
            "--eligible",
            "eligible",
            Syntax.Text("EXPR"),
            "Only the units that meet this condition can be treated",
            options => options.Eligible,
            (options, value) => options with { Eligible = value }
        ) with
        {
            IsAboutFile = true,
        };

    public static Setting Population { get; } =
        Setting.Of(
            "--population",
            "population",
            Syntax.Text("EXPR"),
            "Only these units' outcomes count; the others stay neighbours",
            options => options.Population,
            (options, value) => options with { Population = value }
        ) with
        {
            IsAboutFile = true,
        };

    public static Setting Missing { get; } =
        Setting.Of(
            "--missing",
            "missing",
            Syntax.Choice<MissingValues>(),
            "Keep every unit whose cluster and treatment are known, or drop incomplete rows [default: keep]",
            options => options.Missing,
            (options, value) => options with { Missing = value ?? default }
        );

    public static Setting[] All =>
        [
            Define,
            Cluster,
            Treatment,
            Outcome,
            Covariates,
            PropensityCovariates,
            OutcomeCovariates,
            Categorical,
            Treated,
            Event,
            Features,
            Where,
            Eligible,
            Population,
            Missing,
        ];

    private static ClusterFeatures ParseFeatures(string option, IReadOnlyList<string>? names) =>
        (names ?? []).Aggregate(ClusterFeatures.None, (all, name) =>
            all | (ClusterFeatures)Syntax.IndexOf(option, name, FeatureNames)
        );
}
