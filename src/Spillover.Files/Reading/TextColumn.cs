using System.Text.RegularExpressions;
using Spillover.Data;

namespace Spillover.Files.Reading;

/// <summary>Decides whether a column's distinct texts are numbers, dates or categories. What is in doubt becomes a fault, raised if the column is used.</summary>
internal sealed partial class TextColumn(string name, int[] codes, string[] levels, bool isId, ReadContext context)
{
    // With more distinct numbers than this, a word among them is a mistake and not a category such as "3+".
    private const int FewValues = 12;
    private const int DateProbes = 50;

    public Column Interpret(string? description)
    {
        RefuseRoundedIds();
        var (kind, values, fault) = AsNumbers() ?? AsDates() ?? (ColumnKind.Category, null, DecoratedNumbers());
        if (values is null)
            return new Column(name, kind, null, codes, levels) { Fault = fault, Description = description };

        double[] numbers = new double[codes.Length];
        for (int row = 0; row < codes.Length; row++)
        {
            codes[row] = codes[row] < 0 || context.Missing.Covers(values[codes[row]]) ? -1 : codes[row];
            numbers[row] = codes[row] < 0 ? double.NaN : values[codes[row]];
        }
        return new Column(name, kind, numbers, codes, levels) { Description = description };
    }

    [GeneratedRegex(@"^(?=.*[%\p{Sc}])\(?[-+]?\p{Sc}?\s?[-+]?[0-9][0-9.,\s]*[%\p{Sc}]?\)?$")]
    private static partial Regex Decorated();

    [GeneratedRegex(@"^[0-9][.,][0-9]{1,5}E\+[1-9][0-9]$")]
    private static partial Regex SpreadsheetRounded();

    private (ColumnKind, double[]?, string?)? AsNumbers()
    {
        double[] byDot = Array.ConvertAll(levels, level => NumberText.Parse(level, '.')), byComma = Array.ConvertAll(levels, level => NumberText.Parse(level, ','));
        int dots = byDot.Count(double.IsNaN), commas = byComma.Count(double.IsNaN);
        char? mark = context.Options.DecimalMark ?? (dots < commas ? '.' : commas < dots ? ',' : context.DecimalMark);
        double[] values = mark == ',' ? byComma : byDot;

        if (Array.FindIndex(values, double.IsNaN) is >= 0 and var stray)
        {
            bool mixesMarks = !Enumerable.Range(0, levels.Length).Any(level => double.IsNaN(byDot[level]) && double.IsNaN(byComma[level]));
            return mixesMarks
                ? Fault(stray, $"among numbers whose decimal mark is '{mark ?? '.'}'. Write them all alike, or give --decimal")
                : Stray(values, "numbers");
        }
        if (mark is null && Enumerable.Range(0, levels.Length).FirstOrDefault(level => byDot[level] != byComma[level], -1) is >= 0 and var unclear)
            return Fault(unclear, $"which may be {byDot[unclear].Exact()} or {byComma[unclear].Exact()}. Give the decimal mark, with --decimal . or --decimal ,");
        if (!isId && context.DecimalMark is { } usual && mark != usual)
            context.Notices.Add(new Notice("decimal-mark", $"Unlike the rest of the file, {name.Quoted()} is read with '{mark}' as its decimal mark."));
        return (ColumnKind.Number, values, null);
    }

    private (ColumnKind, double[]?, string?)? AsDates()
    {
        if (levels.Take(DateProbes).All(level => double.IsNaN(DateText.Parse(level, true)) && double.IsNaN(DateText.Parse(level, false))))
            return null;
        double[] dayFirst = Array.ConvertAll(levels, level => DateText.Parse(level, true)), monthFirst = Array.ConvertAll(levels, level => DateText.Parse(level, false));
        int order = dayFirst.Count(double.IsNaN).CompareTo(monthFirst.Count(double.IsNaN));
        double[] values = order <= 0 ? dayFirst : monthFirst;
        if (values.Contains(double.NaN))
            return Stray(values, "dates");
        return order == 0 && Enumerable.Range(0, levels.Length).FirstOrDefault(level => dayFirst[level] != monthFirst[level], -1) is >= 0 and var unclear
            ? Fault(unclear, "and no date in it shows whether the day or the month comes first. Write dates as 2019-06-30")
            : (ColumnKind.Date, values, null);
    }

    private (ColumnKind, double[]?, string?)? Stray(double[] values, string among)
    {
        int words = values.Count(double.IsNaN), others = values.Length - words;
        return others > FewValues && others > words
            ? Fault(Array.FindIndex(values, double.IsNaN), $"among {among}. Correct it, mark it as missing with --na, or name the column in --categorical")
            : null;
    }

    private string? DecoratedNumbers() => levels.Length > FewValues && levels.Take(DateProbes).All(Decorated().IsMatch)
        ? Fault(Math.Max(0, Array.FindIndex(levels, level => double.IsNaN(NumberText.Parse(level, '.')))), "a number with a currency or per cent sign. Save the column as plain numbers").Item3
        : null;

    private void RefuseRoundedIds()
    {
        if (isId && context.Request.Ids is not null && Array.FindIndex(levels, level => level.Contains('E') && SpreadsheetRounded().IsMatch(level)) is >= 0 and var rounded)
            throw new InputException(Fault(rounded, "an id that a spreadsheet has rounded, which may merge clusters. Export the file again with the ids as text").Item3 ?? "");
    }

    private (ColumnKind, double[]?, string?) Fault(int level, string problem) =>
        (ColumnKind.Category, null, $"Column {name.Quoted()} has {levels[level].Quoted()} in {context.Place(Array.IndexOf(codes, level))}, {problem}{(problem.EndsWith(',') ? "" : ".")}");
}
