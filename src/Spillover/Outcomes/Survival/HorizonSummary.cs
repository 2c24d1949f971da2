namespace Spillover;

/// <summary>Follow-up by one horizon.</summary>
public sealed record HorizonSummary
{
    internal HorizonSummary() { }

    /// <summary>The time.</summary>
    public double Horizon { get; internal init; }

    /// <summary>The units that reach it with no event.</summary>
    public int AtRisk { get; internal init; }

    /// <summary>The events up to it.</summary>
    public int Events { get; internal init; }

    /// <summary>The competing events up to it.</summary>
    public int Competing { get; internal init; }

    /// <summary>The units lost before it.</summary>
    public int Censored { get; internal init; }

    /// <summary>The Kaplan–Meier chance of reaching it uncensored.</summary>
    public double Uncensored { get; internal init; }
}
