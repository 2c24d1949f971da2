namespace Spillover.Preparation;

/// <summary>Turns the treatment and the outcome into numbers, and never guesses which level is 1.</summary>
internal static class ResponseCoding
{
    /// <summary>Values by unit, and for a binary column the level that counts as 1.</summary>
    internal sealed record Coded(double[] Values, string? One)
    {
        public Messages Messages { get; init; } = Messages.None;

        /// <summary>
        /// Of a treatment with a control, the names of the other levels, whose values count from 1.
        /// </summary>
        public string[] Levels { get; init; } = [];
    }

    public static Coded Treatment(Column column, int[] rows, string? treated)
    {
        column.RequireSound();
        var levels = new Levels(column, rows);
        int[]? meanings = treated is null ? levels.PlainMeanings() : levels.Matching(treated, "--treated");
        if (levels.DistinctCount > 2)
        {
            throw new InputException(
                $"The treatment {column.Name.Quoted()} is not binary: it has {levels}. "
                    + "For slopes, which need no --policy, give --dose if it is one, or --control LEVEL if they are several treatments. "
                    + "Or keep two levels with --where, or mark a level as missing with --na."
            );
        }
        if (levels.DistinctCount < 2)
        {
            throw new InputException(
                $"The treatment {column.Name.Quoted()} does not vary: it has only {levels}. "
                    + "Both treated and untreated units are needed; "
                    + "check the column and any --where."
            );
        }

        return levels.Code(
            meanings ?? throw Ambiguities.TreatedLevel.Ask($"The treatment {column.Name.Quoted()} has {levels}.")
        );
    }

    /// <summary>Whether it holds numbers, with over two values.</summary>
    public static bool IsDose(Column column, int[] rows) =>
        column is { Kind: not ColumnKind.Category, Numbers: { } numbers } && HasThreeValues(numbers, rows);

    /// <summary>
    /// For a regression, which also takes a dose, or several levels beside a control. Beside an uptake, --dose may be about that.
    /// </summary>
    public static Coded AnyTreatment(Column column, int[] rows, AnalysisOptions options, bool hasUptake)
    {
        column.RequireSound();
        if (options.Control is { } control)
            return new Levels(column, rows).Against(control);
        if (options.Dose && !hasUptake)
            return Doses.Declared(column, rows);
        return options.Treated is null && IsDose(column, rows)
            ? Doses.OfTreatment(column, rows, options.Dose)
            : Treatment(column, rows, options.Treated);
    }

    public static Coded Quantity(Column column, int[] rows) =>
        new(FeatureMatrix.Gather(column.Numbers!, rows), null)
        {
            Messages = Messages.Noticing(NumberChecks.Check(column, rows)),
        };

    public static Coded Outcome(Column column, int[] rows, string? eventLevel)
    {
        column.RequireSound();
        if (eventLevel is null && IsDose(column, rows))
            return Quantity(column, rows);

        var levels = new Levels(column, rows);
        if (levels.DistinctCount < 2)
        {
            throw new InputException(
                $"The outcome {column.Name.Quoted()} does not vary: it has {levels}. There is no effect to estimate; "
                    + "check the column and any --where."
            );
        }

        Notice? againstRest = eventLevel is null || levels.DistinctCount == 2 ? null : levels.AgainstRest(eventLevel);

        int[]? meanings = eventLevel is null ? levels.PlainMeanings() : levels.Matching(eventLevel, "--event");
        // Two values between 0 and 1, such as 0 and 0.5, are a proportion and not a pair of codes.
        if (
            meanings is null
            && column is { Kind: ColumnKind.Number, Numbers: { } measured }
            && rows.Any(row => measured[row] % 1 is not (0 or double.NaN))
        )
        {
            return new Coded(FeatureMatrix.Gather(measured, rows), null);
        }

        // So are 0 and another number a count, since codes begin at 1. But 1 and 2 could be either.
        if (
            meanings is null
            && column is { Kind: ColumnKind.Number, Numbers: { } counts }
            && rows.Any(row => counts[row] == 0)
        )
        {
            var twoValued = new Notice(
                "two-valued-outcome",
                $"The outcome {column.Name.Quoted()} has only {levels}, and is analysed as numbers. If "
                    + "they are codes, say which is the event with --event."
            );
            return new Coded(FeatureMatrix.Gather(counts, rows), null)
            {
                Messages = Messages.Noticing(NumberChecks.Check(column, rows), twoValued),
            };
        }

        return levels.Code(
            meanings ?? throw Ambiguities.EventLevel.Ask($"The outcome {column.Name.Quoted()} has {levels}.")
        ) with
        {
            Messages = Messages.Noticing(againstRest),
        };
    }

    private static bool HasThreeValues(double[] numbers, int[] rows)
    {
        double first = double.NaN,
            second = double.NaN;
        foreach (int row in rows)
        {
            double value = numbers[row];
            if (double.IsNaN(value) || value == first || value == second)
                continue;
            if (!double.IsNaN(second))
                return true;
            (first, second) = (value, first);
        }
        return false;
    }

    private sealed class Levels
    {
        private readonly Column _column;
        private readonly int[] _codes;
        private readonly List<int> _examples;
        private readonly string[] _labels;

        public Levels(Column column, int[] rows)
        {
            _column = column;
            (_codes, _examples) = column.Distinct(rows, asText: false);
            _labels = [.. _examples.Select(row => column.Label(row) ?? "")];
        }

        /// <summary>Spellings of one level, such as "Yes" and "y", count once.</summary>
        public int DistinctCount => _labels.Select(NamedLevel.Spelling).Distinct().Count();

        public int[]? PlainMeanings()
        {
            int?[] byLabel = Array.ConvertAll(_labels, YesNo.Parse);
            int?[] byNumber = [.. _examples.Select(row => YesNo.Parse(_column.Number(row).Exact()))];
            // A label of yes or no outranks the code, and must not be contradicted by falling back on it.
            bool contradicted = byLabel
                .Where((meaning, level) => meaning is not null && meaning != byNumber[level])
                .Any();
            int?[] meanings = byLabel.Contains(null) && !contradicted ? byNumber : byLabel;
            return meanings.Contains(null) ? null : Array.ConvertAll(meanings, meaning => meaning ?? 0);
        }

        public int[] Matching(string wanted, string option)
        {
            return NamedLevel.Find(_column, _examples, wanted) is { } matches
                ? Array.ConvertAll(matches, match => match ? 1 : 0)
                : throw new InputException(
                    $"{option} {wanted.Quoted()} is not a level of "
                        + $"{_column.Name.Quoted()}, which has {this}. Name one of those."
                );
        }

        /// <summary>Says that all other levels count as 0, unless one of them may be no answer.</summary>
        public Notice AgainstRest(string eventLevel)
        {
            int[] isEvent = Matching(eventLevel, "--event");
            if (
                _labels
                    .Where((label, level) => isEvent[level] == 0 && NoAnswers.IsLabel(label))
                    .Min(StringComparer.Ordinal) is
                { } none
            )
            {
                string name = _column.Name.InExpression();
                throw Ambiguities.NoAnswer.Ask(
                    $"The outcome {_column.Name.Quoted()} has the level {none.Quoted()}, which would count as 0.",
                    NoAnswers.Mark(_column, none),
                    $"{name}={name} == \"{eventLevel}\"".InShell() + " in place of --event"
                );
            }

            return new Notice(
                "event-against-rest",
                $"The outcome {_column.Name.Quoted()} has {DistinctCount.Grouped()} levels. All but {eventLevel.Quoted()} count as 0."
            );
        }

        public Coded Code(int[] meanings) =>
            new(
                Array.ConvertAll(_codes, code => code < 0 ? double.NaN : meanings[code]),
                _labels.Where((_, level) => meanings[level] == 1).Min(StringComparer.Ordinal)
            );

        public Coded Against(string control)
        {
            int[] isControl = Matching(control, "--control");
            var others = LabelOrder
                .Listed(_column, _examples)
                .Where(level => isControl[level] == 0)
                .GroupBy(level => NamedLevel.Spelling(_labels[level]))
                .ToArray();
            if (others.Length is 0 or > Limits.TreatmentLevels)
            {
                throw new InputException(
                    $"The treatment {_column.Name.Quoted()} has {this}, and --control needs 1 to {Limits.TreatmentLevels} beside it. Check the column; or for a dose, leave --control out."
                );
            }

            int[] values =
            [
                .. _labels.Select((_, level) => 1 + Array.FindIndex(others, spellings => spellings.Contains(level))),
            ];
            return Code(values) with
            {
                One = $"anything but {_labels[Array.IndexOf(isControl, 1)]}",
                Levels = Array.ConvertAll(others, spellings => _labels[spellings.First()]),
            };
        }

        public override string ToString() =>
            _labels.Length == 0
                ? "no values"
                : $"{(_labels.Length == 1 ? "the level" : $"{_labels.Length.Grouped()} levels:")} "
                    + $"{_labels.Order(StringComparer.Ordinal).Select(Phrases.Quoted).Listed()}";
    }
}
