namespace Spillover.Pipeline;

/// <summary>Every option, in the order of the reproducing command.</summary>
internal static class Settings
{
    public static SettingGroup[] Groups { get; } =
    [
        new(DataSettings.All),
        new(MethodSettings.All),
        new(SamplingSettings.All),
        new(RegressionSettings.All, "slopes, which a run with no --policy gives"),
        new(TrialSettings.All, "a trial with --arm, or for the slopes of a run with no --policy"),
        new(LotterySettings.All, "a lottery, which --assignment fixed or bernoulli declares"),
        new(NetworkSettings.All, Conflict: NetworkSettings.Conflict),
        new(SurvivalSettings.All, Conflict: SurvivalSettings.Conflict),
        new(PanelSettings.All, Conflict: PanelSettings.Conflict),
        new(InferenceSettings.All),
    ];

    public static Setting[] All { get; } = [.. Groups.SelectMany(group => group.Settings)];

    /// <summary>Those that say which units there are, or how any result is stated. Every question takes them.</summary>
    public static Setting[] OfEveryQuestion { get; } =
    [
        .. DataSettings.OfRows,
        .. InferenceSettings.All,
        NetworkSettings.Id,
        SamplingSettings.Weights,
        SamplingSettings.Strata,
        SamplingSettings.Average,
        SamplingSettings.By,
        MethodSettings.CustomCode,
    ];

    /// <summary>The options as they are saved, where these settings are taken.</summary>
    public static RunSettings Saved(AnalysisOptions options, Predicate<Setting> isTaken) =>
        new(
            new(
                from setting in All
                where setting.Key is not null
                select KeyValuePair.Create(setting.Key!, setting.Saved(options, isTaken(setting)))
            )
        );

    /// <summary>The columns that an analysis reads, beyond its outcomes and any keys that have several.</summary>
    public static IEnumerable<string> Columns(AnalysisOptions options) =>
        All.Where(setting => setting.NamesColumns)
            .SelectMany(setting =>
                setting.Value(options) switch
                {
                    string name => [name],
                    IEnumerable<string> names => names,
                    _ => [],
                }
            )
            .Except([.. options.CompoundKeys, ""])
            .Concat(options.Links is null ? options.LinkColumns : [])
            .Concat(options.PolicyColumns);
}
