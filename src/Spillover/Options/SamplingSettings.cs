namespace Spillover;

public sealed partial record AnalysisOptions
{
    /// <summary>A column of sampling weights, of any scale. A unit of weight zero is still a neighbour.</summary>
    public string? Weights { get; init; }

    /// <summary>
    /// A column of the strata within which sampling units were drawn; in a trial, the blocks within which arms were.
    /// Several columns, with commas between them, form one key; so too for <see cref="Psu"/>.
    /// </summary>
    public string? Strata { get; init; }

    /// <summary>A column of primary sampling units, each of whole clusters: the clusters themselves if null.</summary>
    public string? Psu { get; init; }

    /// <summary>
    /// Whether clusters or units count equally: if null, units where there are <see cref="Weights"/>, and otherwise
    /// clusters.
    /// </summary>
    public Averaging? Average { get; init; }

    /// <summary>A column for each of whose levels every estimate is repeated.</summary>
    public string? By { get; init; }

    /// <summary>Whether each effect is also given as a ratio, and for a binary outcome as an odds ratio.</summary>
    public bool Ratios { get; init; }

    /// <summary>
    /// Covariates to refit without, to show how strong a known confounder is on the scale of the robustness values.
    /// </summary>
    public IReadOnlyList<string> Benchmark { get; init; } = [];
}

/// <summary>What counts equally in an average, before any sampling weights.</summary>
public enum Averaging
{
    /// <summary>Each cluster, as in the paper.</summary>
    Clusters,

    /// <summary>Each unit.</summary>
    Units,
}

/// <summary>The options that say over whom results are averaged, and in what forms they are given.</summary>
internal static class SamplingSettings
{
    public static Setting Weights { get; } =
        Setting.Of(
            "--weights",
            Syntax.Text("COLUMN"),
            "Sampling weights, of any scale",
            options => options.Weights,
            (options, value) => options with { Weights = value is "" ? null : value }
        ) with
        {
            Echo = (settings, isStudy) =>
                EvenIfNone("--weights", settings.Text(Weights!), isStudy && settings is { AveragesUnits: true }),
        };

    public static Setting Strata { get; } =
        Setting.Of(
            "--strata",
            Syntax.Key,
            "The strata of a survey, or the blocks of a trial or a lottery",
            options => options.Strata,
            (options, value) => options with { Strata = value is "" ? null : value }
        );

    public static Setting Psu { get; } =
        Setting.Of(
            "--psu",
            Syntax.Key,
            "Primary sampling units, each of whole clusters [default: the cluster]",
            options => options.Psu,
            (options, value) => options with { Psu = value }
        );

    public static Setting Average { get; } =
        Setting.Of(
            "--average",
            Syntax.Choice<Averaging>(),
            "What counts equally [default: clusters; or units with --weights, for slopes and with no --policy]",
            options => options.Average,
            (options, value) => options with { Average = value }
        );

    public static Setting By { get; } =
        Setting.Of(
            "--by",
            Syntax.Text("COLUMN"),
            "Repeat every estimate for each level of this column",
            options => options.By,
            (options, value) => options with { By = value is "" ? null : value }
        );

    public static Setting Ratios { get; } =
        Setting.Of(
            "--ratios",
            Syntax.Switch,
            "Also give each effect as a ratio, and for a binary outcome as an odds ratio",
            options => options.Ratios,
            (options, value) => options with { Ratios = value }
        );

    public static Setting Benchmark { get; } =
        Setting.OfFile(
            "--benchmark",
            Syntax.List("COLUMNS"),
            "Refit without these covariates, to show how strong a known confounder is",
            options => options.Benchmark,
            (options, value) => options with { Benchmark = value ?? [] }
        ) with
        {
            NamesColumns = false,
        };

    public static Setting[] All => [Weights, Strata, Psu, Average, By, Ratios, Benchmark];

    // A study would otherwise take its design's.
    private static string[] EvenIfNone(string name, string? column, bool mustSay) =>
        Syntax.Arguments(name, Arity.One, column ?? (mustSay ? "" : null));

    extension(AnalysisOptions options)
    {
        /// <summary>The strata and sampling units that may be given by several columns.</summary>
        public IEnumerable<string> CompoundKeys =>
            new[] { options.Strata, options.Psu }.OfType<string>().Where(key => key.Contains(','));
    }
}
