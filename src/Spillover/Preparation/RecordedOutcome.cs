using Spillover.Data;
using Spillover.Options;
using Spillover.Responses;
using Spillover.Results;

namespace Spillover.Preparation;

/// <summary>A binary or continuous value in one column, which some units may lack.</summary>
internal sealed class RecordedOutcome(
    NamedResponse name,
    Column column,
    ResponseCoding.Coded coded,
    AnalysisOptions options
) : IMainOutcome
{
    public ResponseCoding.Coded Coded => coded;

    public RowCount? Gaps => GapsIn(column, name, coded.Values);

    public static RecordedOutcome Of(ColumnRoles roles, int[] rows, AnalysisOptions options) =>
        new(NamedResponse.Outcome, roles.Outcome, ResponseCoding.Outcome(roles.Outcome, rows, options.Event), options);

    public static RowCount? GapsIn(Column column, NamedResponse name, double[] values) =>
        values.Count(double.IsNaN) is > 0 and var count
            ? new RowCount(column.Name, $"missing {name.Name}: kept as a neighbour, and weighted for", count)
            : null;

    public IResponse Response(ExposureInputs inputs) =>
        new PlainOutcome(
            inputs,
            new ObservedResponse(name, coded.Values, IsBinary: coded.One is not null),
            options.OutcomeModel
        );

    public IResponseDescription Describe(RunSettings settings, DataSummary data) =>
        new OutcomeDescription(settings, data);
}

internal sealed class OutcomeDescription(RunSettings settings, DataSummary data) : IResponseDescription
{
    private const int FewestEvents = 10;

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

    public IEnumerable<Notice?> Warnings(EstimatedRows rows) => [FewEvents(data)];

    private static Notice? FewEvents(DataSummary data) =>
        data.Events is { } events && Math.Min(events, data.ObservedOutcomes - events) is < FewestEvents and var rarer
            ? new(
                "few-events",
                $"The rarer level of the outcome occurs in only {rarer.Counted("unit")}, too "
                    + "few to learn from or to base an interval on. "
                    + "Use a commoner outcome, or more data."
            )
            : null;
}
