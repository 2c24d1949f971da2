namespace Spillover.Responses;

/// <summary>One quantity whose means are estimated: an outcome, or an outcome by one horizon.</summary>
internal sealed record NamedResponse(string Name, double? Horizon = null)
{
    public static NamedResponse Outcome { get; } = new("outcome");

    /// <summary>The estimands that divide an effect by the same effect on this response, which then has no rows of its own.</summary>
    public Estimand[] Divides { get; init; } = [];
}
