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

    public string Treatment => Text(DataSettings.Treatment) ?? Text(PanelSettings.FirstTreated) ?? "";

    public string Outcome => Text(DataSettings.Outcome) ?? "";

    public IReadOnlyList<string> PropensityCovariates => List(DataSettings.PropensityCovariates) ?? [];

    public IReadOnlyList<string> OutcomeCovariates => List(DataSettings.OutcomeCovariates) ?? [];

    public IReadOnlyList<string>? PropensityLearners => List(LearnerSettings.PropensityLearners);

    public IReadOnlyList<string>? OutcomeLearners => List(LearnerSettings.OutcomeLearners);

    public string? PropensityColumn => Text(MethodSettings.PropensityColumn);

    public bool HasPropensityModel =>
        PropensityColumn is null
        && Text(TrialSettings.Arm) is null
        && Estimator != Estimator.Regression
        && !DeclaresLottery;

    public bool DeclaresLottery =>
        Text(TrialSettings.Arm) is null
            ? Text(TrialSettings.Assignment) != "auto" || Text(LotterySettings.Draws) is not null
            : Estimator == Estimator.Regression;

    /// <summary>
    /// The column of what a lottery's first stage gave each cluster, if it had two.
    /// </summary>
    public string? Stage => Text(TrialSettings.Arm);

    public bool IsDrawnByCoins => Text(TrialSettings.Assignment) == "bernoulli";

    public bool IsPolicyChosen => this[MethodSettings.PolicyChosen] is true;

    public ExposureKind Exposure =>
        Enum.Parse<ExposureKind>(Text(RegressionSettings.Exposure) ?? "share", ignoreCase: true);

    /// <summary>The column of the treatment that was taken, if it was recorded.</summary>
    public string? Taken => Text(TrialSettings.Received);

    public string? FoldColumn => Text(MethodSettings.FoldColumn);

    public int? Folds => (int?)Number(MethodSettings.Folds);

    public int Repeats => (int)(Number(MethodSettings.Repeats) ?? 1);

    public double? Clip => Number(MethodSettings.Clip);

    public Estimator Estimator =>
        Enum.Parse<Estimator>(Text(MethodSettings.Estimator) ?? "efficient", ignoreCase: true);

    public string? Weights => Text(SurveySettings.Weights);

    public string? Strata => Text(SurveySettings.Strata);

    public string? Psu => Text(SurveySettings.Psu);

    public string? By => Text(SurveySettings.By);

    public IReadOnlyList<string> Benchmark => List(SurveySettings.Benchmark) ?? [];

    public bool AveragesUnits => Text(SurveySettings.Average) == "units";

    public bool IsRestrictedMean => this[SurvivalSettings.RestrictedMean] is true;

    public bool HasOtherPeople => Text(PanelSettings.Period) is not null && Text(NetworkSettings.Id) is null;

    /// <summary>Whether links or places say who the neighbours are.</summary>
    public bool NamesNeighbours =>
        Text(NetworkSettings.Links) is not null
        || List(NetworkSettings.LinkColumns) is [_, ..]
        || List(NetworkSettings.Coordinates) is [_, ..];

    public double Level => Number(InferenceSettings.Level) ?? Settings.Blank.Level;

    public long Seed => this[InferenceSettings.Seed] as long? ?? 0;

    private static IEnumerable<Setting> SavedSettings => Settings.All.Where(setting => setting.Key is not null);

    public object? this[Setting setting] => Values[setting.Key ?? ""];

    public static RunSettings Of(AnalysisOptions options) =>
        new(SavedSettings.ToDictionary(setting => setting.Key!, setting => setting.Saved(options)));

    public RunSettings With(params (Setting Setting, object? Value)[] changes)
    {
        Dictionary<string, object?> values = new(Values);
        foreach (var (setting, value) in changes)
            values[setting.Key!] = value;
        return new RunSettings(values);
    }

    /// <summary>A horizon in words, with its unit if that is known.</summary>
    public string When(double horizon) =>
        Text(SurvivalSettings.Unit) is { } unit ? $"{horizon.Rounded(6)} {unit}" : $"time {horizon.Rounded(6)}";

    public string? Text(Setting setting) => this[setting] as string;

    public IReadOnlyList<string>? List(Setting setting) => this[setting] as IReadOnlyList<string>;

    public double? Number(Setting setting) => this[setting] as double? ?? this[setting] as long?;
}
