namespace Spillover.Results.Scores;

/// <summary>What one series rests on, in effective sampling units. A figure that does not apply is NaN.</summary>
internal record Evidence
{
    /// <summary>By the weights that its units were meant to have.</summary>
    public required double EffectivePlanned { get; init; }

    public double EffectiveEvents { get; init; } = double.NaN;
    public double EffectiveNonEvents { get; init; } = double.NaN;

    /// <summary>The codes of what falls short: those that its estimator found, and once it has been judged, the others too.</summary>
    public IReadOnlyList<string> Doubts { get; init; } = [];

    /// <summary>The effective sampling units with events; or, of a proportion, with non-events if those are fewer.</summary>
    public double Rarer(bool isProportion) =>
        isProportion ? double.MinNumber(EffectiveEvents, EffectiveNonEvents) : EffectiveEvents;
}
