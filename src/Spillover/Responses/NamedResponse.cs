namespace Spillover.Responses;

/// <summary>One quantity whose means are estimated: an outcome, or an outcome by one horizon.</summary>
internal sealed record NamedResponse(string Name, double? Horizon = null)
{
    public static NamedResponse Outcome { get; } = new("outcome");

    /// <summary>The estimands that divide an effect by the same effect on this response, which then has no rows of its own.</summary>
    public Estimand[] Divides { get; init; } = [];

    public double? Ring { get; init; }

    public int? Since { get; init; }

    /// <summary>The only estimands that it has rows for, which are comparisons; null for all.</summary>
    public Estimand[]? Only { get; init; }

    /// <summary>Which of the frame's copies of the populations it is averaged over, where responses have units of their own.</summary>
    public int Sample { get; init; }
}
