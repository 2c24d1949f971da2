namespace Spillover.Outcomes.Survival;

/// <summary>Reads the column that says why each unit's follow-up ended.</summary>
internal static class ExitCoding
{
    /// <summary>The event as 1 and any other exit as 0, and which of those compete with it.</summary>
    public static (ResponseCoding.Coded Events, bool[] Competes) Of(Column column, int[] rows, AnalysisOptions options)
    {
        if (options.Competing.Count == 0)
            AskOfOthers(column, rows, options.Event);
        bool[] competes = Competing(column, rows, options);
        int[] others = [.. rows.Where((_, unit) => !competes[unit])];
        ResponseCoding.Coded coded = Indicator(column, others, options.Event);
        double[] events = new double[rows.Length];
        for (int unit = 0, other = 0; unit < rows.Length; unit++)
            events[unit] = competes[unit] ? 0 : coded.Values[other++];
        return (new ResponseCoding.Coded(events, coded.One) { Messages = coded.Messages }, competes);
    }

    private static bool[] Competing(Column column, int[] rows, AnalysisOptions options)
    {
        if (options.Competing.Count == 0)
            return new bool[rows.Length];

        var (codes, examples) = column.Distinct(rows, asText: false);
        bool[][] named =
        [
            .. options.Competing.Select(level =>
                NamedLevel.Find(column, examples, level)
                ?? throw new InputException(
                    $"--competing {level.Quoted()} is not a level of {column.Name.Quoted()}, which has "
                        + $"{Levels(column, rows).Listed()}. Name one of those."
                )
            ),
        ];
        bool[] competes = [.. examples.Select((_, level) => Array.Exists(named, matches => matches[level]))];
        bool[]? isEvent = options.Event is null ? null : NamedLevel.Find(column, examples, options.Event);
        if (isEvent?.Where((matches, level) => matches && competes[level]).Any() == true || !competes.Contains(false))
        {
            throw new InputException(
                $"--competing names the event of {column.Name.Quoted()} too. Name only the levels that rule it out."
            );
        }

        return Array.ConvertAll(codes, code => code >= 0 && competes[code]);
    }

    private static void AskOfOthers(Column column, int[] rows, string? eventLevel)
    {
        if (eventLevel is not null && Levels(column, rows) is { Length: > 2 } levels)
        {
            throw Ambiguities.OtherExits.Ask(
                $"The outcome {column.Name.Quoted()} has the levels {levels.Listed()}, of which {eventLevel.Quoted()} is the event.",
                $"ended={column.Name.InExpression()} == \"{eventLevel}\"".InShell()
            );
        }
    }

    private static string[] Levels(Column column, int[] rows) =>
        [
            .. column
                .Distinct(rows, asText: false)
                .Examples.Select(row => column.Label(row) ?? "")
                .DistinctBy(NamedLevel.Spelling)
                .Order(StringComparer.Ordinal)
                .Select(Phrases.Quoted),
        ];

    /// <summary>Unlike any other outcome, the indicator need not vary: nobody may be censored.</summary>
    private static ResponseCoding.Coded Indicator(Column column, int[] rows, string? eventLevel)
    {
        List<int> levels = column.Distinct(rows, asText: false).Examples;
        bool isAlways = eventLevel is null
            ? levels.TrueForAll(row => YesNo.Parse(column.Label(row) ?? "") == 1)
            : NamedLevel.Find(column, levels, eventLevel)?.Contains(false) == false;
        if (isAlways && rows.FirstOrDefault(row => !column.IsMissing(row), -1) is >= 0 and var known)
        {
            return new ResponseCoding.Coded(
                Array.ConvertAll(rows, row => column.IsMissing(row) ? double.NaN : 1),
                column.Label(known)
            );
        }

        return ResponseCoding.Outcome(column, rows, eventLevel) is { One: not null } coded
            ? coded
            : throw new InputException(
                $"With --time, the outcome {column.Name.Quoted()} must mark the event. Say which "
                    + "level does with --event; the others count as censoring."
            );
    }
}
