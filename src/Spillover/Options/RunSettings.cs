namespace Spillover.Options;

/// <summary>
/// The options as they were used, by their saved keys. One that an earlier version lacked has its value when not given.
/// </summary>
internal sealed class RunSettings
{
    public RunSettings(IReadOnlyDictionary<string, object?> saved) =>
        Values = new(
            SavedSettings.Select(setting =>
                KeyValuePair.Create(setting.Key!, saved.GetValueOrDefault(setting.Key!, setting.Saved(Settings.Blank)))
            )
        );

    public OrderedDictionary<string, object?> Values { get; }

    public IReadOnlyList<string> Cluster => List(DataSettings.Cluster) ?? [];

    public string Treatment => Text(DataSettings.Treatment) ?? "";

    public string Outcome => Text(DataSettings.Outcome) ?? "";

    public IReadOnlyList<string> PropensityCovariates => List(DataSettings.PropensityCovariates) ?? [];

    public IReadOnlyList<string> OutcomeCovariates => List(DataSettings.OutcomeCovariates) ?? [];

    public IReadOnlyList<string>? PropensityLearners => List(LearnerSettings.PropensityLearners);

    public IReadOnlyList<string>? OutcomeLearners => List(LearnerSettings.OutcomeLearners);

    public string? PropensityColumn => Text(MethodSettings.PropensityColumn);

    public bool HasPropensityModel => PropensityColumn is null && Text(TrialSettings.Arm) is null;

    public string? FoldColumn => Text(MethodSettings.FoldColumn);

    public int? Folds => (int?)Number(MethodSettings.Folds);

    public int Repeats => (int)(Number(MethodSettings.Repeats) ?? 1);

    public double? Clip => Number(MethodSettings.Clip);

    public Estimator Estimator => Text(MethodSettings.Estimator) == "ipw" ? Estimator.Ipw : Estimator.Efficient;

    public string? Weights => Text(SurveySettings.Weights);

    public string? Strata => Text(SurveySettings.Strata);

    public string? Psu => Text(SurveySettings.Psu);

    public string? By => Text(SurveySettings.By);

    public IReadOnlyList<string> Benchmark => List(SurveySettings.Benchmark) ?? [];

    public bool AveragesUnits => Text(SurveySettings.Average) == "units";

    public bool IsRestrictedMean => this[SurvivalSettings.RestrictedMean] is true;

    public double Level => Number(InferenceSettings.Level) ?? Settings.Blank.Level;

    public long Seed => this[InferenceSettings.Seed] as long? ?? 0;

    private static IEnumerable<Setting> SavedSettings => Settings.All.Where(setting => setting.Key is not null);

    public object? this[Setting setting] => Values[setting.Key ?? ""];

    public static RunSettings Of(AnalysisOptions options) =>
        new(SavedSettings.ToDictionary(setting => setting.Key!, setting => setting.Saved(options)));

    /// <summary>A horizon in words, with its unit if that is known.</summary>
    public string When(double horizon) =>
        Text(SurvivalSettings.Unit) is { } unit ? $"{horizon.Rounded(6)} {unit}" : $"time {horizon.Rounded(6)}";

    public string? Text(Setting setting) => this[setting] as string;

    public IReadOnlyList<string>? List(Setting setting) => this[setting] as IReadOnlyList<string>;

    public double? Number(Setting setting) => this[setting] as double? ?? this[setting] as long?;
}
