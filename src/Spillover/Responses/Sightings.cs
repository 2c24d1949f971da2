using Spillover.Data;

namespace Spillover.Responses;

/// <summary>What is known of one unit's response.</summary>
internal enum Fate : byte
{
    /// <summary>It was seen, and is no event: a quantity, a zero, or an exit of another kind.</summary>
    Seen,
    Event,

    /// <summary>It was followed to the horizon with no exit.</summary>
    Survivor,

    /// <summary>It is missing, or was censored, and units like it stand in for it.</summary>
    Lost,

    /// <summary>It is lost, and so is every unit like it.</summary>
    Unreached,

    /// <summary>It is outside the population, and was never meant to be seen.</summary>
    Unmeasured,
}

internal enum ResponseKind
{
    Continuous,
    Binary,
    Timed,
}

/// <summary>Each unit's fate in one response.</summary>
internal sealed record Sightings(ResponseKind Kind, Fate[] Fates)
{
    public Sightings Among(ClusteredData data) =>
        data.Measured is null
            ? this
            : this with
            {
                Fates = [.. Fates.Select((fate, unit) => data.IsMeasured(unit) ? fate : Fate.Unmeasured)],
            };
}
