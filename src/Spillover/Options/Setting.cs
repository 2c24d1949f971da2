namespace Spillover.Options;

/// <summary>
/// The one declaration of an option: its name, help, parsing and check, and how it is saved and echoed. A name without
/// "--" is a property that only the library has.
/// </summary>
internal sealed record Setting(string Name, Func<AnalysisOptions, object?> Value)
{
    public string Help { get; init; } = "";

    public string Placeholder { get; init; } = "";

    public Arity Arity { get; init; }

    public Func<AnalysisOptions, string[], AnalysisOptions>? Parse { get; init; }

    /// <summary>The options as they would be had it not been given.</summary>
    public Func<AnalysisOptions, AnalysisOptions>? Reset { get; init; }

    public bool IsRequired { get; init; }

    /// <summary>It picks or reads the data, which a study draws for itself.</summary>
    public bool IsAboutFile { get; init; }

    /// <summary>What is wrong with its value, if anything.</summary>
    public Func<AnalysisOptions, string?> Problem { get; init; } = _ => null;

    /// <summary>Its member in saved settings, which must never change; null if it is not saved.</summary>
    public string? Key { get; init; }

    /// <summary>
    /// Its value as used, where that is not as given: with its default filled in, or null if it did not apply.
    /// </summary>
    public Func<AnalysisOptions, object?>? Used { get; init; }

    /// <summary>
    /// Its part of the reproducing command, where that is not just its saved value. The flag says that a study is
    /// meant.
    /// </summary>
    public Func<RunSettings, bool, string[]>? Echo { get; init; }

    public static Setting Of<T>(
        string name,
        string? key,
        Syntax<T> syntax,
        string help,
        Func<AnalysisOptions, object?> get,
        Func<AnalysisOptions, T, AnalysisOptions> set
    ) =>
        new(name, get)
        {
            Key = key,
            Help = help,
            Placeholder = syntax.Placeholder,
            Arity = syntax.Arity,
            Parse = (options, texts) => set(options, syntax.Parse(name, texts)),
            Reset = options => set(options, default!),
        };

    public bool IsGiven(AnalysisOptions options) =>
        Value(options) switch
        {
            IReadOnlyCollection<object> { Count: 0 } when Value(Settings.Blank) is not null => false,
            var value => !Equals(value, Value(Settings.Blank)),
        };

    /// <summary>Null, a boolean, a long, a double, a text or a list of texts.</summary>
    public object? Saved(AnalysisOptions options) =>
        (Used ?? Value)(options) switch
        {
            int whole => (long)whole,
            Enum choice => choice.ToString().ToLowerInvariant(),
            var plain => plain,
        };

    public string[] Arguments(RunSettings settings, bool isStudy) =>
        Echo?.Invoke(settings, isStudy)
        ?? (Key is null || Parse is null ? [] : Syntax.Arguments(Name, Arity, settings[this]));
}

/// <summary>Every option, in the order of the reproducing command.</summary>
internal static class Settings
{
    /// <summary>
    /// Those that a run with slopes and policy rows uses for the policy rows alone.
    /// </summary>
    public static Setting[] OfPolicyRows =>
        [
            MethodSettings.Policies,
            MethodSettings.Folds,
            MethodSettings.FoldColumn,
            MethodSettings.Clip,
            MethodSettings.Shape,
            MethodSettings.PropensityColumn,
            LearnerSettings.PropensityLearners,
            LearnerSettings.OutcomeLearners,
            SurveySettings.Ratios,
            SurveySettings.Benchmark,
        ];

    /// <summary>The options when none is given.</summary>
    public static AnalysisOptions Blank { get; } =
        new()
        {
            Cluster = [],
            Treatment = "",
            Outcome = "",
            Policies = [],
        };

    public static IReadOnlyList<Setting> All =>
        field ??= [
            .. DataSettings.All,
            .. MethodSettings.All,
            .. SurveySettings.All,
            .. RegressionSettings.All,
            .. TrialSettings.All,
            .. LotterySettings.All,
            .. NetworkSettings.All,
            .. SurvivalSettings.All,
            .. PanelSettings.All,
            .. InferenceSettings.All,
        ];
}
