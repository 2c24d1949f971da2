namespace Spillover.Options;

/// <summary>The settings that a question takes. Any other that is given is refused.</summary>
/// <param name="Subject">What asked the question, in the user's own options, as it follows "has no effect with".</param>
/// <param name="Taken">The settings.</param>
internal sealed record Scope(string Subject, Setting[] Taken)
{
    /// <summary>For a setting that it takes only at other times, what stands in the way.</summary>
    private (Setting Setting, string Words)[] Obstacles { get; init; } = [];

    public string ObstacleTo(Setting setting) =>
        Array.Find(Obstacles, obstacle => obstacle.Setting == setting).Words ?? Subject;

    public Scope With(params Setting[] more) => this with { Taken = [.. Taken, .. more] };

    public Scope Without(bool applies, string obstacle, params Setting[] idle) =>
        !applies
            ? this
            : this with
            {
                Taken = [.. Taken.Except(idle)],
                Obstacles = [.. Obstacles, .. idle.Select(setting => (setting, obstacle))],
            };
}
