namespace Spillover;

public sealed partial record AnalysisOptions
{
    /// <summary>
    /// How a regression sums up the neighbours' treatments: their share if null, or not at all if
    /// there are <see cref="ExposureColumns"/>.
    /// </summary>
    public ExposureKind? Exposure { get; init; }

    /// <summary>
    /// A column by which each unit counts as a neighbour, such as a school's pupils.
    /// </summary>
    public string? NeighbourWeights { get; init; }

    /// <summary>
    /// Exposures that were computed beforehand. Each gets its slopes, named in <see
    /// cref="Estimate.Term"/>.
    /// </summary>
    public IReadOnlyList<string> ExposureColumns { get; init; } = [];

    /// <summary>
    /// Where the treatment has several levels, the one that the others are compared with.
    /// </summary>
    public string? Control { get; init; }

    /// <summary>Whether a treatment or uptake of a few whole numbers is an amount, and not codes.</summary>
    public bool Dose { get; init; }

    /// <summary>What a regression adjusts for: <see cref="SlopeAdjustment.Full"/> if null.</summary>
    public SlopeAdjustment? Adjust { get; init; }
}

/// <summary>What a regression adjusts for.</summary>
public enum SlopeAdjustment
{
    /// <summary>Whatever makes each slope an average effect.</summary>
    Full,

    /// <summary>The covariates as straight lines, and no more.</summary>
    Plain,
}

/// <summary>What a regression takes of the neighbours' treatments.</summary>
public enum ExposureKind
{
    /// <summary>Their mean.</summary>
    Share,

    /// <summary>Their sum.</summary>
    Count,

    /// <summary>Whether any is treated.</summary>
    Any,

    /// <summary>Nothing.</summary>
    None,
}

/// <summary>The options that say what a regression's terms are.</summary>
internal static class RegressionSettings
{
    public static Setting Exposure { get; } =
        Setting.Of(
            "--exposure",
            Syntax.Choice<ExposureKind>(),
            "For slopes: the neighbours' mean treatment, its sum, whether any is treated, or no such term [default: share]",
            options => options.Exposure,
            (options, value) => options with { Exposure = value }
        ) with
        {
            Used = options => options.ExposureUsed,
        };

    public static Setting NeighbourWeights { get; } =
        Setting.Of(
            "--neighbour-weights",
            Syntax.Text("COLUMN"),
            "For slopes: each neighbour counts by this, such as a school's pupils",
            options => options.NeighbourWeights,
            (options, value) => options with { NeighbourWeights = value }
        );

    public static Setting ExposureColumns { get; } =
        Setting.OfFile(
            "--exposure-column",
            Syntax.List("COLUMNS"),
            "Exposures that you have computed, each with slopes of its own",
            options => options.ExposureColumns,
            (options, value) => options with { ExposureColumns = value ?? [] }
        ) with
        {
            Key = "exposure_columns",
        };

    public static Setting Control { get; } =
        Setting.OfFile(
            "--control",
            Syntax.Text("LEVEL"),
            "Of a treatment with several levels, the one that the others are compared with",
            options => options.Control,
            (options, value) => options with { Control = value }
        );

    public static Setting Dose { get; } =
        Setting.OfFile(
            "--dose",
            Syntax.Switch,
            "The treatment, or the uptake, is an amount, though it has only a few values",
            options => options.Dose,
            (options, value) => options with { Dose = value }
        );

    public static Setting Adjust { get; } =
        Setting.Of(
            "--adjust",
            Syntax.Choice<SlopeAdjustment>(),
            "For slopes: all that makes them average effects, or only the covariates' lines, as lm does [default: full]",
            options => options.Adjust,
            (options, value) => options with { Adjust = value }
        ) with
        {
            Used = options => options.Adjust ?? SlopeAdjustment.Full,
        };

    public static Setting[] All => [Exposure, NeighbourWeights, ExposureColumns, Control, Dose, Adjust];

    /// <summary>What is wrong with these options taken together, if anything.</summary>
    public static string? Conflict(AnalysisOptions options) =>
        options switch
        {
            { Control: not null, Treated: not null } =>
                "--treated and --control each say how to read the treatment. Give one of them.",
            { Dose: true, Control: not null } or { Dose: true, Treated: not null, Received: null } =>
                "--dose says that the treatment is an amount, and --control or --treated that it has levels. Give one of them.",
            { Control: not null, Received: not null } =>
                "--received needs one treatment to be its instrument, and --control gives several. Keep two levels with --where, and name one with --treated.",
            { Radius: 0, ExposureUsed: not ExposureKind.None } =>
                "--radius 0 says that nobody is a neighbour, so there is no --exposure to compute. Leave that out, or give a positive radius.",
            { NeighbourWeights: not null, ExposureUsed: ExposureKind.None } =>
                "--neighbour-weights has no effect where no exposure is computed. Leave it out, or give --exposure share or count.",
            { Rings.Count: > 0, ExposureUsed: ExposureKind.None } =>
                "Several values of --radius have no effect where no exposure is computed. Give one, or --exposure share or count.",
            _ => null,
        };

    extension(AnalysisOptions options)
    {
        public ExposureKind ExposureUsed =>
            options.Exposure
            ?? (options is { ExposureColumns.Count: > 0 } or { Radius: 0 } ? ExposureKind.None : ExposureKind.Share);
    }

    extension(RunSettings settings)
    {
        public bool AdjustsFully => settings.Text(Adjust) == "full";

        public ExposureKind ExposureUsed =>
            Enum.Parse<ExposureKind>(settings.Text(Exposure) ?? "share", ignoreCase: true);
    }
}
