namespace Spillover.Common;

/// <summary>
/// A change of options that may lift a warning. Each option is given these arguments in place of its own, or is
/// left out if they are null.
/// </summary>
internal sealed record Remedy(params (string Option, string[]? Arguments)[] Changes)
{
    /// <summary>Whether it can be judged only with the run's own models of the outcome.</summary>
    public bool NeedsFullFit { get; init; }

    public static Remedy Of(string option, params string[] arguments) => new((option, arguments));

    public Remedy And(string option, params string[] arguments) =>
        this with
        {
            Changes = [.. Changes, (option, arguments)],
        };

    public Remedy Without(params string[] options) =>
        this with
        {
            Changes = [.. Changes, .. options.Select(option => (option, (string[]?)null))],
        };
}
