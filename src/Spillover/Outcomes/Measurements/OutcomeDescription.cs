namespace Spillover.Outcomes.Measurements;

/// <summary>What there is to say of a binary or continuous outcome.</summary>
internal sealed class OutcomeDescription(RunSettings settings, DataSummary data) : IResponseDescription
{
    public static Check Unobserved { get; } =
        LossWarnings.Of(
            "unobserved",
            "seen to have an outcome",
            "Find out why outcomes are missing, and leave out with --where any kind of unit that has none."
        );

    public bool IsProportion => data.EventLevel is not null;

    public string AxisLabel =>
        data.EventLevel is { } level
            ? $"P({settings.Outcome}{(YesNo.Parse(level) == 1 ? "" : $" = {level}")})"
            : settings.Outcome;

    public string Phrase(Facet facet) => IsProportion ? $"{settings.Outcome} = {data.EventLevel}" : settings.Outcome;

    public (double Least, double Greatest) Range(Facet facet) =>
        IsProportion ? (0, 1) : (data.LeastOutcome, data.GreatestOutcome);

    public string LossCode => Unobserved.Code;
}
