namespace Spillover;

/// <summary>Who was treated and exposed in each period, and what had to be left out.</summary>
public sealed record PanelSummary
{
    internal PanelSummary() { }

    /// <summary>The periods, in order.</summary>
    public IReadOnlyList<PeriodSummary> Periods { get; internal init; } = [];

    /// <summary>The units that were exposed from the first period, and so have no time before.</summary>
    public int ExposedFromStart { get; internal init; }

    /// <summary>The exposed units' periods in which no control was left.</summary>
    public int WithoutControls { get; internal init; }

    /// <summary>The exposed units' periods for which the outcome, then or at the base, is missing.</summary>
    public int WithoutOutcomes { get; internal init; }

    /// <summary>The groups that have no control of their own in some period in which other groups have one.</summary>
    internal IReadOnlyList<string> GroupsWithoutControls { get; init; } = [];
}

/// <summary>The units in one period.</summary>
public sealed record PeriodSummary
{
    internal PeriodSummary() { }

    /// <summary>Its name.</summary>
    public string Period { get; internal init; } = "";

    /// <summary>The units that were treated.</summary>
    public int Treated { get; internal init; }

    /// <summary>Those that were not, but had a treated neighbour.</summary>
    public int Exposed { get; internal init; }

    /// <summary>The rest.</summary>
    public int Unexposed { get; internal init; }
}
