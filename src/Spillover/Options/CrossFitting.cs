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

    /// <summary>Whether one of those settings asks for more than its default, or than one linear fit.</summary>
    public static bool AsksForMore(Setting setting, AnalysisOptions options)
    {
        if (!LearnerSettings.All.Contains(setting))
            return setting.IsGiven(options) && !Agrees(Setting.Blank) && !Agrees(Setting.Blank with { Repeats = 1 });
        var own = Of(options);
        return !IsPlain(own.OfTreatment) || !IsPlain(own.OfOutcome);

        bool Agrees(AnalysisOptions other) => Equals(setting.Saved(options), setting.Saved(other));
        static bool IsPlain(ModelSettings model) =>
            model.Learners is [{ Name: "glm" }] || model.Learners.SequenceEqual(Setting.Blank.Learners);
    }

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
