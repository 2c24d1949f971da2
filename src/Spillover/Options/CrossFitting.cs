namespace Spillover.Options;

/// <summary>How nuisance models are learned: by which learners, and over how many folds and repeats.</summary>
internal sealed record CrossFitting(
    ModelSettings OfTreatment,
    ModelSettings OfOutcome,
    int Folds,
    int Repeats,
    long Seed
)
{
    public static Setting[] OfLearners => [.. LearnerSettings.All, MethodSettings.Clip];

    /// <summary>What a question takes if it has such models.</summary>
    public static Setting[] Settings =>
        [.. OfLearners, MethodSettings.Folds, MethodSettings.Repeats, MethodSettings.FoldColumn];

    /// <summary>Whether one of those settings is left out, or only spells out its default.</summary>
    public static bool IsUsual(Setting setting, AnalysisOptions options) =>
        LearnerSettings.All.Contains(setting)
            ? Of(options) is var own
                && own.OfTreatment.Learners.SequenceEqual(Setting.Blank.Learners)
                && own.OfOutcome.Learners.SequenceEqual(Setting.Blank.Learners)
            : !setting.IsGiven(options) || Equals(setting.Saved(options), setting.Saved(Setting.Blank));

    public static CrossFitting Of(AnalysisOptions options)
    {
        double clip = options.Clip ?? 0.001;
        return new CrossFitting(
            new ModelSettings(options.PropensityLearners ?? options.Learners, clip),
            new ModelSettings(options.OutcomeLearners ?? options.Learners, clip),
            options.Folds ?? 5,
            options.FoldColumn is null ? options.Repeats ?? 5 : 1,
            options.Seed
        );
    }
}
