namespace Spillover.Preparation;

/// <summary>Finds the outcomes that were named, and those of them that --event is about.</summary>
internal static class OutcomeList
{
    // Threshold: With `--event`, whole numbers from 1 to so many are refused among several outcomes, since they may be
    // codes or a quantity.
    private const int MostCodes = 6;

    public static IReadOnlyList<string> Names(Table table, AnalysisOptions options)
    {
        IEnumerable<string> defined = options.Define.Select(definition =>
            definition.Split('=')[0].Trim().Trim('[', ']')
        );
        IReadOnlyList<string> names =
            Table.Has(table.SourceNames.Concat(defined), options.Outcome) || options.ListedOutcomes is []
                ? [options.Outcome]
                : options.ListedOutcomes;
        if (
            names.CountBy(name => name, StringComparer.OrdinalIgnoreCase).FirstOrDefault(name => name.Value > 1).Key is
            { } repeated
        )
        {
            throw new InputException($"--outcome names {repeated.Quoted()} twice. Name it once.");
        }

        return names.Count <= Limits.Outcomes
            ? names
            : throw new InputException(
                $"--outcome names {names.Count} columns, and the limit is {Limits.Outcomes}. Use several runs."
            );
    }

    public static AskedOutcome[] Read(Selection all, AnalysisOptions options)
    {
        // The column that marks how follow-up ended is never a quantity.
        bool isOfAll = options.Outcomes.Count == 1 || all.Roles.Durations is not [];
        AskedOutcome[] asked =
        [
            .. from name in options.Outcomes
            let column = all.Table[name]
            let level = isOfAll || (options.Event is { } named && IsEventOf(column, all.Rows, named))
                ? options.Event
                : null
            select new AskedOutcome(column, options with { Outcome = name, Event = level }),
        ];
        return options.Event is null || Array.Exists(asked, outcome => outcome.Options.Event is not null)
            ? asked
            : throw new InputException(
                $"--event {options.Event.Quoted()} is a level of no outcome: among several, numbers with more than two values are quantities. "
                    + "Leave it out, or make the event a column of its own, as in --define 'worst=grade == 1'."
            );
    }

    private static bool IsEventOf(Column column, int[] rows, string level)
    {
        List<int> levels = column.Distinct(rows, asText: false).Examples;
        bool hasLevel = NamedLevel.Find(column, levels, level) is not null;
        if (!ResponseCoding.IsDose(column, rows))
            return hasLevel;
        // A label names a level, and never a quantity.
        if (hasLevel && !Phrases.TryNumber(level, out _))
            return true;
        return
            hasLevel
            && levels.TrueForAll(row =>
                column.Number(row) is >= 1 and <= MostCodes && double.IsInteger(column.Number(row))
            )
            ? throw Ambiguities.QuantityOrEvent.Ask(
                $"The outcome {column.Name.Quoted()} may be a quantity, or codes of which --event {level.Quoted()} is one.",
                column.Name.InExpression(),
                level
            )
            : false;
    }
}
