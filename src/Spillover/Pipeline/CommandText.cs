namespace Spillover.Pipeline;

/// <summary>
/// The command that reproduces a result, quoted for a POSIX shell, with the defaults spelled out in case they change.
/// </summary>
internal static class CommandText
{
    /// <summary>
    /// Null where no command could: the table was built in code, or the run used code of the user's own.
    /// </summary>
    public static string? Estimate(RunSettings settings, DataSource? source) =>
        source is null || settings[MethodSettings.CustomCode] is true
            ? null
            : $"spillover estimate {Phrases.InShell(source.File is ['-', _, ..] ? "./" + source.File : source.File)} {Options(settings, source)}";

    /// <summary>
    /// Where the tool chose the policy, the commands that name it and the regression; otherwise
    /// none.
    /// </summary>
    public static string[] Chosen(RunSettings settings, DataSource? source)
    {
        if (!settings.IsPolicyChosen || Estimate(settings, source) is null)
            return [];
        AnalysisOptions blank = Setting.Blank;
        RunSettings Asking(AnalysisOptions question, Setting[] idle) =>
            settings.With([
                (MethodSettings.PolicyChosen, false),
                (MethodSettings.Estimator, MethodSettings.Estimator.Saved(question)),
                .. from setting in idle
                where setting.Key is not null
                select (setting, setting.Saved(blank, isTaken: false)),
            ]);

        // As much of the run as decides which settings its slopes take.
        AnalysisOptions slopes = blank with
        {
            Covariates = settings.Covariates,
            PropensityColumn = settings.PropensityColumn,
            Adjust = settings.AdjustsFully ? null : SlopeAdjustment.Plain,
        };
        RunSettings policy = Asking(blank, RegressionSettings.All);
        RunSettings[] runs = settings[RegressionSettings.Exposure] is null
            ? [policy]
            :
            [
                Asking(
                    slopes with
                    {
                        Estimator = Estimator.Regression,
                    },
                    [
                        .. Settings.All.Except(
                            new Request(slopes, [SlopeQuestion.Of(slopes, isLottery: false, "")]).Taken()
                        ),
                    ]
                ),
                policy,
            ];
        return Array.ConvertAll(runs, own => Estimate(own, source)!);
    }

    /// <summary>All that follows the file in that command.</summary>
    public static string Options(RunSettings settings, DataSource? source) =>
        Join(
            [],
            [
                ("--sheet", source?.Sheet),
                ("--na", source?.Na),
                ("--decimal", source?.Decimal),
                ("--encoding", source?.Encoding),
            ],
            Echoed(settings).SelectMany(setting => setting.Arguments(settings, isStudy: false))
        );

    public static string Study((string Name, object? Value)[] design, RunSettings settings) =>
        Join(
            ["spillover", "study"],
            design,
            Echoed(settings)
                .Where(setting => !setting.IsAboutFile)
                .SelectMany(setting => setting.Arguments(settings, isStudy: true))
        );

    /// <summary>A panel with no covariates fits no learners, whatever it was saved with.</summary>
    private static IEnumerable<Setting> Echoed(RunSettings settings) =>
        settings[PanelSettings.Period] is not null && settings.Covariates is []
            ? Settings.All.Except(CrossFitting.Settings)
            : Settings.All;

    private static string Join(string[] command, (string Name, object? Value)[] own, IEnumerable<string> settings) =>
        string.Join(
            ' ',
            command
                .Concat(own.SelectMany(option => Syntax.Arguments(option.Name, Arity.List, option.Value)))
                .Concat(settings)
                .Select(Phrases.InShell)
        );
}
