namespace Spillover.Results.Scores;

/// <summary>What tells apart the rows of one policy value and estimand. Null stands for all.</summary>
internal readonly record struct Facet(string? Group, double? Horizon, double? Ring = null, int? Since = null)
{
    /// <summary>
    /// In a regression, the level of treatment or the column of exposure that it concerns.
    /// </summary>
    public string? Term { get; init; }

    /// <summary>Whether it is part of a breakdown of the usual rows, by distance or by time.</summary>
    public bool IsBreakdown => Ring is not null || Since is not null;

    /// <summary>Its term and its place in that breakdown, in words; empty if it has none.</summary>
    public string Breakdown =>
        string.Join(
            ", ",
            new[]
            {
                Term,
                Ring is { } ring ? $"ring to {ring.Rounded(6)}" : null,
                Since is { } since ? $"since {since}" : null,
            }.OfType<string>()
        );
}
