namespace Spillover.Options;

/// <summary>The options as they were used, by their saved keys.</summary>
internal sealed class RunSettings(OrderedDictionary<string, object?> values)
{
    public OrderedDictionary<string, object?> Values => values;

    public IReadOnlyList<string> Cluster => List(DataSettings.Cluster) ?? [];

    public string Treatment => Text(DataSettings.Treatment) ?? Text(DataSettings.FirstTreated) ?? "";

    public string Outcome => Text(DataSettings.Outcome) ?? "";

    public IReadOnlyList<string> PropensityCovariates => List(DataSettings.PropensityCovariates) ?? [];

    public IReadOnlyList<string> OutcomeCovariates => List(DataSettings.OutcomeCovariates) ?? [];

    /// <summary>Those of either model.</summary>
    public IReadOnlyList<string> Covariates => [.. PropensityCovariates.Union(OutcomeCovariates)];

    public IReadOnlyList<string>? PropensityLearners => List(LearnerSettings.PropensityLearners);

    public IReadOnlyList<string>? OutcomeLearners => List(LearnerSettings.OutcomeLearners);

    public string? PropensityColumn => Text(MethodSettings.PropensityColumn);

    public bool IsPolicyChosen => this[MethodSettings.PolicyChosen] is true;

    public string? FoldColumn => Text(MethodSettings.FoldColumn);

    public int? Folds => (int?)Number(MethodSettings.Folds);

    public int Repeats => (int)(Number(MethodSettings.Repeats) ?? 1);

    public double? Clip => Number(MethodSettings.Clip);

    public Estimator Estimator =>
        Enum.Parse<Estimator>(Text(MethodSettings.Estimator) ?? "efficient", ignoreCase: true);

    public string? Weights => Text(SamplingSettings.Weights);

    public string? Strata => Text(SamplingSettings.Strata);

    public string? Psu => Text(SamplingSettings.Psu);

    public string? By => Text(SamplingSettings.By);

    public IReadOnlyList<string> Benchmark => List(SamplingSettings.Benchmark) ?? [];

    public bool AveragesUnits => Text(SamplingSettings.Average) == "units";

    public double Level => Number(InferenceSettings.Level) ?? Setting.Blank.Level;

    public long Seed => this[InferenceSettings.Seed] as long? ?? 0;

    public object? this[Setting setting] => Values[setting.Key ?? ""];

    public RunSettings With(params (Setting Setting, object? Value)[] changes)
    {
        OrderedDictionary<string, object?> changed = new(values);
        foreach (var (setting, value) in changes)
            changed[setting.Key!] = value;
        return new RunSettings(changed);
    }

    public string? Text(Setting setting) => this[setting] as string;

    public IReadOnlyList<string>? List(Setting setting) => this[setting] as IReadOnlyList<string>;

    public double? Number(Setting setting) => this[setting] as double? ?? this[setting] as long?;
}
