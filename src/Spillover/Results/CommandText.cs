using Spillover.Data;
using Spillover.Simulation;

namespace Spillover.Results;

/// <summary>
/// The command that reproduces a result, quoted for a POSIX shell, with the defaults spelled out in case they change.
/// </summary>
internal static class CommandText
{
    /// <summary>
    /// Null where no command could: the table was built in code, or the run used code of the user's own.
    /// </summary>
    public static string? Estimate(RunSettings settings, DataSource? source) =>
        source is null || settings.CustomCode
            ? null
            : Join([
                "estimate",
                source.File is ['-', _, ..] ? "./" + source.File : source.File,
                .. Option("--sheet", source.Sheet),
                .. List("--na", source.Na),
                .. Option("--decimal", source.Decimal),
                .. Option("--encoding", source.Encoding),
                .. settings.Define.SelectMany(definition => Option("--define", definition)),
                .. List("--cluster", settings.Cluster),
                .. Option("--treatment", settings.Treatment),
                .. Option("--outcome", settings.Outcome),
                .. Analysis(settings),
            ]);

    public static string Study(StudyResult study) =>
        Join([
            "study",
            .. Option("--design", study.Settings.Design),
            .. Option("--clusters", string.Join(',', study.Settings.Clusters)),
            .. Option("--sizes", study.Settings.Sizes),
            .. Option("--replicates", $"{study.Replicates}"),
            .. Analysis(study.Settings.Analysis, alwaysNameCovariates: true),
        ]);

    private static string[] Analysis(RunSettings settings, bool alwaysNameCovariates = false)
    {
        bool hasPropensityModel = settings.PropensityColumn is null,
            hasOutcomeModel = settings.Estimator == Estimator.Efficient;
        return
        [
            .. PerModel(
                "covariates",
                hasPropensityModel ? settings.PropensityCovariates : null,
                hasOutcomeModel ? settings.OutcomeCovariates : null,
                alwaysNameCovariates
            ),
            .. List("--categorical", settings.Categorical),
            .. Option("--treated", settings.Treated),
            .. Option("--event", settings.Event),
            .. List("--cluster-features", settings.ClusterFeatures),
            .. Option("--where", settings.Where),
            .. Option("--missing", Lower(settings.Missing)),
            .. settings.Policies.SelectMany(policy => Option("--policy", policy)),
            .. Option("--estimator", hasOutcomeModel ? null : Lower(settings.Estimator)),
            .. PerModel("learners", settings.PropensityLearners, settings.OutcomeLearners, false),
            .. Option("--propensity-column", settings.PropensityColumn),
            .. Option("--fold-column", settings.FoldColumn),
            .. settings is { FoldColumn: null, Folds: { } folds }
                ? ["--folds", $"{folds}", "--repeats", $"{settings.Repeats}"]
                : Array.Empty<string>(),
            .. Option("--clip", settings.Clip?.Exact()),
            .. Option("--dependence", Lower(settings.Dependence)),
            .. Option("--subsample", settings.Subsample is { } draws ? $"{draws}" : null),
            .. Option("--level", settings.Level.Exact()),
            .. Option("--seed", FormattableString.Invariant($"{settings.Seed}")),
        ];
    }

    private static string[] PerModel(
        string name,
        IReadOnlyList<string>? propensity,
        IReadOnlyList<string>? outcome,
        bool evenIfEmpty
    )
    {
        if (propensity is not null && outcome is not null && !propensity.SequenceEqual(outcome))
            return [.. List($"--propensity-{name}", propensity, true), .. List($"--outcome-{name}", outcome, true)];
        return (propensity ?? outcome) is { } shared ? List($"--{name}", shared, evenIfEmpty) : [];
    }

    private static string Lower(Enum choice) => choice.ToString().ToLowerInvariant();

    private static string[] List(string name, IReadOnlyList<string> items, bool evenIfEmpty = false) =>
        Option(
            name,
            items.Count > 0 || evenIfEmpty
                ? string.Join(',', items.Select(item => item.Contains(',') ? $"[{item}]" : item))
                : null
        );

    private static string[] Option(string name, string? value) =>
        value is null ? []
        : value.StartsWith('-') ? [$"{name}={value}"]
        : [name, value];

    private static string Join(string[] arguments) =>
        "spillover "
        + string.Join(
            ' ',
            arguments.Select(argument =>
                argument.Length > 0
                && argument.All(letter => char.IsAsciiLetterOrDigit(letter) || "-_.,:/+=".Contains(letter))
                    ? argument
                    : $"'{argument.Replace("'", "'\\''")}'"
            )
        );
}
