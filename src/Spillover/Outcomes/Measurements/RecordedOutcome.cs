namespace Spillover.Outcomes.Measurements;

/// <summary>A binary or continuous value in one column, which some units may lack.</summary>
internal sealed class RecordedOutcome(
    NamedResponse name,
    Column column,
    ResponseCoding.Coded coded,
    AnalysisOptions options
) : IMainOutcome
{
    public ResponseCoding.Coded Coded => coded;

    public RowCount? Gaps { get; init; } = GapsIn(column, name, coded.Values, isWeighted: !options.IsRegression);

    public static RecordedOutcome Of(ColumnRoles roles, int[] rows, AnalysisOptions options) =>
        new(NamedResponse.Outcome, roles.Outcome, ResponseCoding.Outcome(roles.Outcome, rows, options.Event), options);

    public static RowCount? GapsIn(Column column, NamedResponse name, double[] values, bool isWeighted = true) =>
        values.Count(double.IsNaN) is > 0 and var count
            ? new RowCount(
                column.Name,
                $"missing {name.Name}: kept as a neighbour{(isWeighted ? ", and weighted for" : "")}",
                count
            )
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
