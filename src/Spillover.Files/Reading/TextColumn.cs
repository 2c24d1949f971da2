using System.Text;
using System.Text.RegularExpressions;

namespace Spillover.Files.Reading;

/// <summary>
/// Decides whether a column's distinct texts are numbers, dates or categories. What is in doubt becomes a fault, raised
/// if the column is used.
/// </summary>
internal sealed partial class TextColumn(string name, int[] codes, string[] levels, bool isId, ReadContext context)
{
    // With more distinct numbers than this, a word among them is a mistake and not a category such as "3+".
    private const int FewValues = 12;
    private const int Probes = 50;

    public Column Interpret()
    {
        RefuseRoundedIds();
        RefuseMixedEncodings();
        DropPlaceholders();
        var (kind, values, fault) = AsNumbers() ?? AsDates() ?? AsTimes() ?? AsCategory();
        if (values is null)
            return new Column(name, kind, null, codes, levels) { Fault = fault };

        double[] missing = context.Missing(name).Numbers(Precision.Double);
        double[] numbers = new double[codes.Length];
        for (int row = 0; row < codes.Length; row++)
        {
            codes[row] = codes[row] < 0 || missing.Contains(values[codes[row]]) ? -1 : codes[row];
            numbers[row] = codes[row] < 0 ? double.NaN : values[codes[row]];
        }
        return new Column(name, kind, numbers, codes, levels);
    }

    private static bool IsValue(string level) =>
        NumberText.IsNumber(level)
        || YesNo.Parse(level) is not null
        || !double.IsNaN(DateText.Seconds(level))
        || !double.IsNaN(DateText.Parse(level, dayFirst: true))
        || !double.IsNaN(DateText.Parse(level, dayFirst: false));

    [GeneratedRegex(@"^(?=.*[%\p{Sc}])\(?[-+]?\p{Sc}?\s?[-+]?[0-9][0-9.,\s]*[%\p{Sc}]?\)?$")]
    private static partial Regex Decorated();

    [GeneratedRegex(@"^[0-9]([.,][0-9]{1,5})?E\+[1-9][0-9]$")]
    private static partial Regex SpreadsheetRounded();

    private void DropPlaceholders()
    {
        bool amongValues =
            Array.Exists(levels, MissingMarks.IsPlaceholder)
            && Array.FindAll(levels, level => !MissingMarks.IsPlaceholder(level) && !MissingMarks.IsNotAvailable(level))
                is { Length: > 1 } others
            && Array.TrueForAll(others, IsValue);
        bool IsDropped(string level) =>
            MissingMarks.IsNotAvailable(level) || (amongValues && MissingMarks.IsPlaceholder(level));
        if (Array.FindAll(levels, IsDropped) is not [_, ..] dropped)
            return;

        var kept = new LevelIndex();
        int[] renumbered = Array.ConvertAll(levels, level => IsDropped(level) ? -1 : kept.CodeOf(level));
        int count = codes.Count(code => code >= 0 && renumbered[code] < 0);
        codes = Array.ConvertAll(codes, code => code < 0 ? -1 : renumbered[code]);
        levels = kept.ToArray();
        context.Notices.Add(
            new Notice(
                "read-as-missing",
                $"In {name.Quoted()}, {dropped.Select(Phrases.Quoted).Listed()} is "
                    + $"read as missing ({count.Counted("row")})."
            )
        );
    }

    private Verdict? AsNumbers()
    {
        double[] byDot = Array.ConvertAll(levels, level => NumberText.Parse(level, '.'));
        double[] byComma = Array.ConvertAll(levels, level => NumberText.Parse(level, ','));
        int dots = byDot.Count(double.IsNaN),
            commas = byComma.Count(double.IsNaN);
        char? mark = context.Options.DecimalMark
            ?? (
                dots < commas ? '.'
                : commas < dots ? ','
                : context.DecimalMark
            );
        double[] values = mark == ',' ? byComma : byDot;

        if (FirstLevel(level => double.IsNaN(values[level])) is { } stray)
        {
            return FirstLevel(level => double.IsNaN(byDot[level]) && double.IsNaN(byComma[level])) is null
                ? Fault(
                    stray,
                    $"among numbers whose decimal mark is '{mark ?? '.'}'. Write them all alike, or give --decimal"
                )
                : Stray(values, "numbers");
        }
        if (mark is null && FirstLevel(level => byDot[level] != byComma[level]) is { } unclear)
        {
            return Fault(
                unclear,
                $"which may be {byDot[unclear].Exact()} or {byComma[unclear].Exact()}",
                Ambiguities.DecimalPoint
            );
        }

        if (!isId && context.DecimalMark is { } usual && mark != usual)
        {
            context.Notices.Add(
                new Notice(
                    "decimal-mark",
                    $"Unlike the rest of the file, {name.Quoted()} has '{mark}' as its decimal mark."
                )
            );
        }

        if (FirstLevel(level => NumberText.IsAccountingNegative(levels[level])) is { } negative)
        {
            context.Notices.Add(
                new Notice(
                    "negative-numbers",
                    $"In {name.Quoted()}, numbers in parentheses or with a sign after them are read as negative."
                )
                {
                    Particulars = levels[negative].Quoted(),
                }
            );
        }
        return new Verdict(ColumnKind.Number, values);
    }

    private Verdict? AsDates()
    {
        if (
            levels
                .Take(Probes)
                .All(level => double.IsNaN(DateText.Parse(level, true)) && double.IsNaN(DateText.Parse(level, false)))
        )
        {
            return null;
        }

        double[] dayFirst = Array.ConvertAll(levels, level => DateText.Parse(level, true));
        double[] monthFirst = Array.ConvertAll(levels, level => DateText.Parse(level, false));
        int order = dayFirst.Count(double.IsNaN).CompareTo(monthFirst.Count(double.IsNaN));
        double[] values = order <= 0 ? dayFirst : monthFirst;
        if (values.Contains(double.NaN))
            return Stray(values, "dates");
        return order == 0 && FirstLevel(level => dayFirst[level] != monthFirst[level]) is { } unclear
            ? Fault(unclear, "and no date in it shows whether the day or the month comes first", Ambiguities.DateOrder)
            : new Verdict(ColumnKind.Date, values);
    }

    private Verdict? AsTimes() =>
        levels.Length > 0 && Array.TrueForAll(levels, level => !double.IsNaN(DateText.Seconds(level)))
            ? new Verdict(ColumnKind.Number, Array.ConvertAll(levels, DateText.Seconds))
            : null;

    private Verdict AsCategory() =>
        levels.Length > FewValues && levels.Take(Probes).All(Decorated().IsMatch)
            ? Fault(0, "a number with a currency or per cent sign. Save the column as plain numbers")
            : new Verdict(ColumnKind.Category, null);

    private Verdict? Stray(double[] values, string among)
    {
        int words = values.Count(double.IsNaN),
            others = values.Length - words,
            first = Array.FindIndex(values, double.IsNaN);
        return others > FewValues && others > words
            ? Fault(
                first,
                $"among {among}. Correct it, mark it as missing with --na, or name the column in --categorical"
            )
            : null;
    }

    private void RefuseRoundedIds()
    {
        bool namedAsId = isId && context.Request.Ids is not null;
        if (
            namedAsId
            && FirstLevel(level => levels[level].Contains('E') && SpreadsheetRounded().IsMatch(levels[level]))
                is { } rounded
        )
        {
            throw Complaint(
                    rounded,
                    "an id that a spreadsheet has rounded, which may merge clusters. Export the file again with the ids as text"
                )
                .Refusal();
        }
    }

    private int? FirstLevel(Predicate<int> holds)
    {
        for (int level = 0; level < levels.Length; level++)
        {
            if (holds(level))
                return level;
        }
        return null;
    }

    /// <summary>A file that was pasted together from UTF-8 and another encoding would have each such label twice.</summary>
    private void RefuseMixedEncodings()
    {
        HashSet<string> labels = context.IsEncodingGuessed ? [.. levels.Where(level => !Ascii.IsValid(level))] : [];
        if (
            labels.Count > 0
            && FirstLevel(level =>
                labels.Contains(Names.Clean(context.Encoding.GetString(Encoding.UTF8.GetBytes(levels[level]))))
            )
                is { } twice
        )
        {
            throw Complaint(
                    twice,
                    "and elsewhere has it in UTF-8, so the file mixes two encodings. Save its parts in one"
                )
                .Refusal();
        }
    }

    private Verdict Fault(int level, string problem, Ambiguity? meanings = null) =>
        new(ColumnKind.Category, null, Complaint(level, problem) with { Meanings = meanings });

    private CellFault Complaint(int level, string problem) =>
        new(name, levels[level], context.Place(Array.IndexOf(codes, level)), problem);

    /// <summary>What the column is, with each level's number if it has one.</summary>
    private sealed record Verdict(ColumnKind Kind, double[]? Values, CellFault? Fault = null);
}
