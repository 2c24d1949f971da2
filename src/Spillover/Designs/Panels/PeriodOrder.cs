using System.Text.RegularExpressions;

namespace Spillover.Designs.Panels;

/// <summary>
/// Puts periods in order. Numbers, dates and ordered factors have theirs, and texts go by the numbers and
/// months in them. Where two readings give different orders, it refuses.
/// </summary>
internal static partial class PeriodOrder
{
    private const int MonthsInYear = 12;

    private static readonly string[] Months =
    [
        "january",
        "february",
        "march",
        "april",
        "may",
        "june",
        "july",
        "august",
        "september",
        "october",
        "november",
        "december",
    ];

    /// <summary>For each of these values, which may repeat, its place among the distinct periods.</summary>
    public static int[] Places(Column column, IReadOnlyList<int> examples)
    {
        string[] texts = [.. examples.Select(row => column.Text(row) ?? "")];
        double[][] keys =
            column.Factor is { IsOrdered: true }
                ? [.. examples.Select(row => new[] { column.Rank(row), column.Number(row) })]
            : column.Kind == ColumnKind.Category ? OfTexts(column.Name, texts)
            : YearsAndMonths(column.Name, texts) ?? [.. examples.Select(row => new[] { column.Number(row) })];
        return Ranks(keys);
    }

    public static int[] Places(string name, string[] texts) => Ranks(OfTexts(name, texts));

    private static int[] Ranks(double[][] keys)
    {
        var comparer = Comparer<double[]>.Create((first, second) => first.AsSpan().SequenceCompareTo(second));
        double[][] distinct = [.. new SortedSet<double[]>(keys, comparer)];
        return Array.ConvertAll(keys, key => Array.BinarySearch(distinct, key, comparer));
    }

    /// <summary>
    /// 2018.9 and 2018.10 are months where a zero ends one of them. Once that zero is lost, nobody can tell.
    /// </summary>
    private static double[][]? YearsAndMonths(string name, string[] texts)
    {
        if (!Array.TrueForAll(texts, YearDotMonth().IsMatch))
            return null;
        double[][] asMonths = Array.ConvertAll(texts, text => Array.ConvertAll(text.Split('.'), Parse));
        return
            Ranks(asMonths).SequenceEqual(Ranks(Array.ConvertAll(texts, text => new[] { Parse(text) })))
            || Array.Exists(texts, text => text.EndsWith(".10", StringComparison.Ordinal))
            ? asMonths
            : throw Unknown(name, texts, "what follows the point may be a month or a fraction");
    }

    private static double[][] OfTexts(string name, string[] texts)
    {
        if (
            Array.TrueForAll(texts, text => Phrases.TryNumber(text, out _))
            && Array.Exists(texts, text => !text.Contains('.'))
        )
        {
            return Array.ConvertAll(texts, text => new[] { Parse(text) });
        }

        if (texts.DistinctBy(text => Field().Replace(text.Trim(), "#").ToUpperInvariant()).Count() > 1)
            throw Unknown(name, texts, "they differ in more than a number or a month");
        Match[][] fields = Array.ConvertAll(texts, text => Field().Matches(text).ToArray());
        double[][] values = Array.ConvertAll(fields, own => Array.ConvertAll(own, field => Parse(field.Value)));
        double[][][] readings = [.. Readings(texts, fields, values)];
        if (readings.DistinctBy(reading => string.Join(',', Ranks(reading))).Count() != 1)
            throw Unknown(name, texts, "they can be read in two ways");
        return readings[0];
    }

    /// <summary>Each way to weigh the fields that the texts leave open.</summary>
    private static IEnumerable<double[][]> Readings(string[] texts, Match[][] fields, double[][] values)
    {
        int[] all = Kernels.Sequence(fields[0].Length);
        double[][] By(params IEnumerable<int> order) =>
            Array.ConvertAll(values, own => order.Select(field => own[field]).ToArray());
        int month = Array.FindIndex(fields[0], field => !char.IsAsciiDigit(field.Value[0]));
        bool IsMinor(int field) => field == month || MinorPrefix().IsMatch(texts[0][..fields[0][field].Index]);
        int[] years = Array.FindAll(all, field =>
            Array.TrueForAll(fields, own => own[field].Length == 4 && char.IsAsciiDigit(own[field].Value[0]))
        );

        if (years is [var year])
            return [By(all.OrderBy(field => field != year).ThenBy(field => field != month))];
        if (all is [_] && month == 0)
            return WrapsAround(values) ? [] : [By(0)];
        if (all is not [_, _])
            return [By(all)];
        if (month >= 0)
        {
            return IsMonthly(By(1 - month, month), texts[0].Contains('-'))
                ? [By(1 - month, month)]
                : [By(0, 1), By(1, 0)];
        }

        string between = texts[0][(fields[0][0].Index + fields[0][0].Length)..fields[0][1].Index];
        if (between == ".")
            return [By(0, 1), [.. fields.Select(own => new[] { Parse($"{own[0].Value}.{own[1].Value}") })]];
        if (IsMinor(0) && !between.Any(char.IsLetter))
            return Array.TrueForAll(fields, own => own[1].Length == 2) ? [By(1, 0)] : [By(0, 1), By(1, 0)];
        if (between.Any(char.IsLetter))
            return [By(0, 1)];

        // A month and a year of two digits, in either order. A month is at most twelve.
        return all.Where(minor => Array.TrueForAll(values, own => own[minor] <= MonthsInYear))
            .DefaultIfEmpty(1)
            .Select(minor => By(1 - minor, minor));
    }

    /// <summary>Months with no year that run from one year into the next.</summary>
    private static bool WrapsAround(double[][] months) =>
        months.DistinctBy(month => month[0]).Count() < MonthsInYear
        && months.Any(month => month[0] == 1)
        && months.Any(month => month[0] == MonthsInYear);

    /// <summary>
    /// A number beside a month may be a day. As a year it leaves even gaps, or short ones in a spreadsheet's Sep-18.
    /// </summary>
    private static bool IsMonthly(double[][] yearsAndMonths, bool isSpreadsheets)
    {
        double[] months = [.. yearsAndMonths.Select(own => MonthsInYear * own[0] + own[1]).Distinct().Order()];
        double[] gaps = [.. months.Zip(months.Skip(1), (first, second) => second - first)];
        return Array.TrueForAll(gaps, gap => gap <= MonthsInYear && (isSpreadsheets || gap == gaps[0]));
    }

    private static double Parse(string field) =>
        Phrases.TryNumber(field, out double number)
            ? number
            : 1 + Array.FindIndex(Months, month => month.StartsWith(field[..3], StringComparison.OrdinalIgnoreCase));

    private static InputException Unknown(string name, string[] texts, string cause) =>
        Ambiguities.PeriodOrder.Ask(
            $"The order of the periods {texts.Distinct().Select(Phrases.Quoted).Listed()} is not known, since {cause}.",
            name,
            texts[0]
        );

    [GeneratedRegex(
        @"[0-9]+|(?<![a-z])(jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|oct(ober)?|nov(ember)?|dec(ember)?)(?![a-z])",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Field();

    [GeneratedRegex(@"(?<![a-z])(q|qtr|quarter|h|s|m|month|w|wk|week)\s?$", RegexOptions.IgnoreCase)]
    private static partial Regex MinorPrefix();

    [GeneratedRegex(@"^[0-9]{4}\.(0?[1-9]|1[0-2])$")]
    private static partial Regex YearDotMonth();
}
