using Spillover.Data;
using Spillover.Diagnostics;
using Spillover.Options;
using Spillover.Preparation;
using Spillover.Results;

namespace Spillover.Measurements;

/// <summary>What there is to say of a binary or continuous outcome.</summary>
internal sealed class OutcomeDescription(RunSettings settings, DataSummary data) : IResponseDescription
{
    public bool IsProportion => data.EventLevel is not null;

    public string AxisLabel =>
        data.EventLevel is { } level
            ? $"P({settings.Outcome}{(YesNo.Parse(level) == 1 ? "" : $" = {level}")})"
            : settings.Outcome;

    public string Phrase(Slice slice) => IsProportion ? $"{settings.Outcome} = {data.EventLevel}" : settings.Outcome;

    public (double Least, double Greatest)? Range(Slice slice) =>
        IsProportion ? (0, 1)
        : data is { LeastOutcome: { } least, GreatestOutcome: { } greatest } ? (least, greatest)
        : null;

    public string LossCode => DoubtCodes.UnobservedCode;

    public IEnumerable<Concern?> Concerns(
        FittedRun run,
        RunDiagnostics diagnostics,
        Func<RowPlace, Moments[]> moments
    ) => [.. Concern.Raised(run.Header, DesignChecks.HeavyTailCode), LossWarnings.NeverObserved(run, diagnostics)];

    public IEnumerable<Notice?> Warnings(EstimatedRows rows) =>
        [
            LossWarnings.Summary(
                rows,
                "seen to have an outcome",
                "Find out why outcomes are missing, and leave out with --where any kind of unit that has none."
            ),
        ];
}
