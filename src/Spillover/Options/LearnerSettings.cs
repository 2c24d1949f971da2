namespace Spillover;

public sealed partial record AnalysisOptions
{
    /// <summary>The super learner's library. A single learner is just fitted.</summary>
    public IReadOnlyList<ILearner> Learners { get; init; } = Learning.Learners.Default;

    /// <summary>Replaces <see cref="Learners"/> in the treatment model.</summary>
    public IReadOnlyList<ILearner>? PropensityLearners { get; init; }

    /// <summary>Replaces <see cref="Learners"/> in the outcome model.</summary>
    public IReadOnlyList<ILearner>? OutcomeLearners { get; init; }
}

/// <summary>The options that choose the learners.</summary>
internal static class LearnerSettings
{
    private const string EmptyLibrary = "A list of learners is empty. Name at least one, such as glm.";

    private static readonly Syntax<ILearner[]> Library = Syntax.List("NAMES").Then(ParseLibrary);

    public static Setting Learners { get; } =
        Setting.Of(
            "--learners",
            Library,
            "Of glm, glmnet, gam, mars, forest, boost, nnet and mean [default: all but mean]",
            options => options.Learners,
            (options, value) => options with { Learners = value }
        ) with
        {
            Key = null,
            Problem = options =>
                CrossFitting.Of(options) is { OfTreatment.Learners.Count: 0 } or { OfOutcome.Learners.Count: 0 }
                    ? EmptyLibrary
                    : null,
            Echo = (settings, _) =>
                PerModel("learners", settings.PropensityLearners, settings.OutcomeLearners, evenIfEmpty: false),
        };

    public static Setting PropensityLearners { get; } =
        Setting.Of(
            "--propensity-learners",
            Library,
            "Replaces --learners in the treatment model",
            options => options.PropensityLearners,
            (options, value) => options with { PropensityLearners = value }
        ) with
        {
            Used = options => Names(CrossFitting.Of(options).OfTreatment.Learners),
            Echo = (_, _) => [],
        };

    public static Setting OutcomeLearners { get; } =
        Setting.Of(
            "--outcome-learners",
            Library,
            "Replaces --learners in the outcome model",
            options => options.OutcomeLearners,
            (options, value) => options with { OutcomeLearners = value }
        ) with
        {
            Used = options => Names(CrossFitting.Of(options).OfOutcome.Learners),
            Echo = (_, _) => [],
        };

    public static Setting[] All => [Learners, PropensityLearners, OutcomeLearners];

    /// <summary>One shared option where the two models agree, and else one for each.</summary>
    public static string[] PerModel(
        string name,
        IReadOnlyList<string>? propensity,
        IReadOnlyList<string>? outcome,
        bool evenIfEmpty
    )
    {
        if (propensity is not null && outcome is not null && !propensity.SequenceEqual(outcome))
            return [.. Listed($"--propensity-{name}", propensity), .. Listed($"--outcome-{name}", outcome)];
        return (propensity ?? outcome) is { } shared && (shared.Count > 0 || evenIfEmpty)
            ? Listed($"--{name}", shared)
            : [];

        static string[] Listed(string option, IReadOnlyList<string> items) =>
            Syntax.Arguments(option, Arity.List, items.Count > 0 ? items : "");
    }

    private static string[] Names(IEnumerable<ILearner> learners) => [.. learners.Select(learner => learner.Name)];

    // In a fixed order and once each, so that the way a list is written changes nothing.
    private static ILearner[] ParseLibrary(string option, IReadOnlyList<string>? names) =>
        [
            .. (names ?? [])
                .SelectMany(name => name == "all" ? Names(Learning.Learners.Default) : [name])
                .Select(name => Syntax.IndexOf(option, name, Names(Learning.Learners.All)))
                .Distinct()
                .Order()
                .Select(index => Learning.Learners.All[index]),
        ];
}
