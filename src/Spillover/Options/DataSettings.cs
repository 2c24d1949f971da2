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
    public string Outcome
    {
        get => Outcomes is [var only] ? only : Syntax.Joined(Outcomes);
        init => Outcomes = [value];
    }

    /// <summary>Several outcome columns, in place of <see cref="Outcome"/>. They share the units and the model of treatment.</summary>
    public IReadOnlyList<string> Outcomes { get; init; } = [];

    /// <summary>
    /// In a panel, the column of the period in which each unit is first treated. It stands for <see cref="Treatment"/>,
    /// which is then left empty. A blank, infinity and a time after the last period mean never, and so does 0 where that is no period.
    /// </summary>
    public string? FirstTreated { get; init; }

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

    /// <summary>A column that says how many units each row stands for, as in a table of frequencies.</summary>
    public string? Counts { get; init; }

    /// <summary>The outcome's level that counts as 1; every other level counts as 0.</summary>
    public string? Event { get; init; }

    /// <summary>
    /// Summaries of the neighbours to add to each model's covariates. If null, their number and their means; but none in a
    /// trial, a lottery or a plain regression.
    /// </summary>
    public ClusterFeatures? ClusterFeatures { get; init; }

    /// <summary>A condition on the columns. Rows that fail it are no one's neighbours.</summary>
    public string? Where { get; init; }

    /// <summary>A condition that holds for the units that can be treated. The others never are, and remain neighbours.</summary>
    public string? Eligible { get; init; }

    /// <summary>A condition that holds for the units whose outcomes are modelled and averaged. The others remain neighbours.</summary>
    public string? Population { get; init; }

    /// <summary>What to do with rows that lack a value.</summary>
    public MissingValues Missing { get; init; }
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
    public static Setting Define { get; } =
        Setting.OfFile(
            "--define",
            Syntax.Repeated("NAME=EXPR"),
            "Derive a column; may be repeated, each seeing the earlier ones",
            options => options.Define,
            (options, value) => options with { Define = value ?? [] }
        );

    public static Setting Cluster { get; } =
        Setting.OfFile(
            "--cluster",
            Syntax.List("COLUMNS"),
            "The column, or columns together, that identify a cluster",
            options => options.Cluster,
            (options, value) => options with { Cluster = value ?? [] }
        );

    public static Setting Treatment { get; } =
        Setting.OfFile(
            "--treatment",
            Syntax.Text("COLUMN"),
            "The treatment: two levels; or for slopes, several or a dose",
            options => options.Treatment,
            (options, value) => options with { Treatment = value ?? "" }
        ) with
        {
            Problem = options =>
                options.TreatmentColumn == "" ? "No treatment column is named. Give --treatment." : null,
            Used = options => options.FirstTreated is null ? options.Treatment : null,
        };

    public static Setting FirstTreated { get; } =
        Setting.OfFile(
            "--first-treated",
            Syntax.Text("COLUMN"),
            "In a panel, the period in which a unit is first treated, in place of --treatment",
            options => options.FirstTreated,
            (options, value) => options with { FirstTreated = value }
        );

    public static Setting Outcome { get; } =
        Setting.OfFile(
            "--outcome",
            Syntax.Repeated("COLUMNS"),
            "The outcome, binary or continuous; or several",
            options => options.Outcome,
            (options, value) => options with { Outcomes = value ?? [] }
        ) with
        {
            NamesColumns = false,
            Problem = options => options.Outcomes.Count == 0 ? "No outcome column is named. Give --outcome." : null,
            IsRequired = true,
        };

    public static Setting Covariates { get; } =
        Setting.Of(
            "--covariates",
            Syntax.List("COLUMNS"),
            "Columns to adjust for",
            options => options.Covariates,
            (options, value) => options with { Covariates = value ?? [] }
        ) with
        {
            Key = null,
            // A study would otherwise take all of its design's.
            Echo = (settings, isStudy) =>
                LearnerSettings.PerModel(
                    "covariates",
                    settings.List(PropensityCovariates!),
                    settings.List(OutcomeCovariates!),
                    evenIfEmpty: isStudy
                ),
        };

    public static Setting PropensityCovariates { get; } =
        Setting.Of(
            "--propensity-covariates",
            Syntax.List("COLUMNS"),
            "Replaces --covariates in the treatment model",
            options => options.PropensityCovariates,
            (options, value) => options with { PropensityCovariates = value }
        ) with
        {
            Echo = (_, _) => [],
        };

    public static Setting OutcomeCovariates { get; } =
        Setting.Of(
            "--outcome-covariates",
            Syntax.List("COLUMNS"),
            "Replaces --covariates in the outcome model",
            options => options.OutcomeCovariates,
            (options, value) => options with { OutcomeCovariates = value }
        ) with
        {
            Echo = (_, _) => [],
        };

    public static Setting Categorical { get; } =
        Setting.Of(
            "--categorical",
            Syntax.List("COLUMNS"),
            "Numeric covariates to read as categories",
            options => options.Categorical,
            (options, value) => options with { Categorical = value ?? [] }
        );

    public static Setting Treated { get; } =
        Setting.OfFile(
            "--treated",
            Syntax.Text("LEVEL"),
            "The treatment's level that counts as 1",
            options => options.Treated,
            (options, value) => options with { Treated = value }
        );

    public static Setting Event { get; } =
        Setting.OfFile(
            "--event",
            Syntax.Text("LEVEL"),
            "The outcome's level that counts as 1",
            options => options.Event,
            (options, value) => options with { Event = value }
        );

    public static Setting Counts { get; } =
        Setting.OfFile(
            "--counts",
            Syntax.Text("COLUMN"),
            "Each row stands for so many units",
            options => options.Counts,
            (options, value) => options with { Counts = value }
        ) with
        {
            Problem = options =>
                options is { Counts: not null, Id: not null }
                    ? "--counts says that a row is several units, and --id that it is one. Give one of them."
                    : null,
        };

    public static Setting Where { get; } =
        Setting.OfFile(
            "--where",
            Syntax.Text("EXPR"),
            "Keep only the rows that meet this condition",
            options => options.Where,
            (options, value) => options with { Where = value }
        );

    public static Setting Eligible { get; } =
        Setting.OfFile(
            "--eligible",
            Syntax.Text("EXPR"),
            "Only the units that meet this condition can be treated",
            options => options.Eligible,
            (options, value) => options with { Eligible = value }
        );

    public static Setting Population { get; } =
        Setting.OfFile(
            "--population",
            Syntax.Text("EXPR"),
            "Only these units' outcomes count; the others stay neighbours",
            options => options.Population,
            (options, value) => options with { Population = value }
        );

    public static Setting Missing { get; } =
        Setting.Of(
            "--missing",
            Syntax.Choice<MissingValues>(),
            "Keep every unit whose cluster and treatment are known, or drop incomplete rows [default: keep]",
            options => options.Missing,
            (options, value) => options with { Missing = value ?? default }
        ) with
        {
            Echo = (settings, _) => ["--missing", settings.Text(Missing!) ?? "keep"],
        };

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
            FeatureSettings.Features,
            Counts,
            Where,
            Eligible,
            Population,
            Missing,
        ];

    /// <summary>Those that choose the rows, and say how the treatment and the outcome are read.</summary>
    public static Setting[] OfRows =>
        [Define, Cluster, Treatment, Outcome, Categorical, Treated, Event, Counts, Where, Missing];

    /// <summary>Those that say what the models see.</summary>
    public static Setting[] OfCovariates =>
        [Covariates, PropensityCovariates, OutcomeCovariates, FeatureSettings.Features];

    extension(AnalysisOptions options)
    {
        public bool HasCovariates =>
            (options.PropensityCovariates ?? options.Covariates).Count
                + (options.OutcomeCovariates ?? options.Covariates).Count
            > 0;

        /// <summary>The column that says who is treated, or from when.</summary>
        public string TreatmentColumn => options.FirstTreated ?? options.Treatment;

        /// <summary>The expressions that choose rows or give them roles.</summary>
        public string[] Conditions =>
            [.. new[] { options.Where, options.Eligible, options.Population }.OfType<string>()];

        /// <summary>The outcomes, unless a column has the whole text as its name.</summary>
        public IReadOnlyList<string> ListedOutcomes =>
            options.Outcomes is [var only] && only.Contains(',')
                ? Syntax.List("").Parse("", [only]) ?? []
                : options.Outcomes;
    }
}
