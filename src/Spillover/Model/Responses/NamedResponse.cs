namespace Spillover.Model.Responses;

/// <summary>What a series is of.</summary>
internal enum Measure
{
    Outcome,

    /// <summary>The treatment that was taken, where that is not the one assigned.</summary>
    Taken,

    /// <summary>The outcome that the same units would have had with nobody treated.</summary>
    OutcomeWithoutTreatment,

    /// <summary>What a panel's effect would gain if its changes were measured from the other baseline.</summary>
    OtherBaseline,
}

/// <summary>One quantity whose means are estimated: an outcome, or an outcome by one horizon.</summary>
internal sealed record NamedResponse(string Name, double? Horizon = null)
{
    public static NamedResponse Outcome { get; } = new("outcome");

    /// <summary>
    /// The estimands that divide an effect by the same effect on this response, which then has no rows of its own.
    /// </summary>
    public Estimand[] Divides { get; init; } = [];

    public Measure Measure => Divides is [] ? Measure.Outcome : Measure.Taken;
}
