namespace Spillover.Outcomes.Measurements;

/// <summary>A binary or continuous value in one column, which some units may lack.</summary>
internal sealed record RecordedOutcome(NamedResponse Name, Column Column, ResponseCoding.Coded Coded) : IUnitOutcome
{
    /// <summary>Whether the units that were seen are weighted to stand for those that lack it.</summary>
    public bool IsReweighted { get; init; } = true;

    public RowCount? Gaps =>
        Coded.Values.Count(double.IsNaN) is > 0 and var count
            ? new RowCount(
                Column.Name,
                $"missing {Name.Name}: kept as a neighbour{(IsReweighted ? ", and weighted for" : "")}",
                count
            )
            : null;

    public static RecordedOutcome Of(Units units, AskedOutcome asked) =>
        new(
            NamedResponse.Outcome,
            asked.Column,
            ResponseCoding.Outcome(asked.Column, units.Data.SourceRows, asked.Options.Event)
        );

    public IResponse Response(ExposureInputs inputs, ModelSettings settings) =>
        new PlainOutcome(inputs, new ObservedResponse(Name, Coded.Values, IsBinary: Coded.One is not null), settings);

    public IResponseDescription Describe(RunSettings settings, DataSummary data) =>
        new OutcomeDescription(settings, data);
}
