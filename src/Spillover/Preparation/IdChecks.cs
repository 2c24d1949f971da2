using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;

namespace Spillover.Preparation;

/// <summary>Finds ids that may have split one cluster in two, or merged two into one.</summary>
internal static partial class IdChecks
{
    // Threshold: So many low bits that are all zero are `imprecise-ids`, since that is no accident.
    private const int ConvincingBits = 24;

    // Threshold: Longer ids that end in zeros are too, since a spreadsheet keeps only so many digits.
    private const int SpreadsheetDigits = 15;

    // Threshold: Where ids that look alike hold this share of the rows, they are `split-clusters`, since so many would lack neighbours.
    private const double SplitShare = 0.05;

    public static Check SplitClusters { get; } = Check.MarkingAll("split-clusters");

    public static Check SimilarIds { get; } = Check.MarkingNone("similar-ids");

    public static Check ImpreciseIds { get; } = Check.MarkingAll("imprecise-ids");

    public static Messages Of(Column column, int[] rows)
    {
        List<Notice> notices = [];
        List<Notice> warnings = [];
        string name = column.Name.Quoted();
        string[] spellings =
        [
            .. column.Distinct(rows, asText: true).Examples.Select(row => IdSpelling.Of(column, row)),
        ];
        var ids = spellings.ToLookup(IdSpelling.Canonical);
        if (Several(ids) is [var respelled, ..] all)
        {
            notices.Add(
                new Notice(
                    "ids-respelled",
                    $"In {name}, {all.Length.Counted("id")} had more than one spelling, as 7 and 7.0 are one id."
                )
                {
                    Particulars = respelled,
                }
            );
        }

        if (column.Codes is not null && Alike(column, rows, ids.Select(id => id.Key)) is { } alike)
            warnings.Add(alike);
        if (LostPrecision(column, spellings) is { } cause)
        {
            warnings.Add(
                ImpreciseIds.Raise(
                    $"The ids in {name} are past the precision of {cause}, so different clusters "
                        + $"may have merged: {ids.Count.Grouped()} are left. "
                        + "Go back to the source, and store them as text or as long integers."
                )
            );
        }

        return new Messages(notices, warnings);
    }

    private static Notice? Alike(Column column, int[] rows, IEnumerable<string> ids)
    {
        var looks = ids.ToLookup(IdSpelling.Look);
        if (Several(looks) is not [var example, ..] sets)
            return null;
        // 1.1 and 1.10 are a village's first and tenth households, as a rule.
        HashSet<string> split =
        [
            .. looks.Where(set => set.Count() > 1 && !set.Key.Contains('.')).SelectMany(set => set),
        ];
        bool areMany = rows.Count(row => split.Contains(IdSpelling.Canonical(column, row))) >= SplitShare * rows.Length;
        return (areMany ? SplitClusters : SimilarIds).Raise(
            $"In {column.Name.Quoted()}, some ids are kept apart, though they look like one ({sets.Length.Counted("such set")} in all). "
                + "If they are one, spell them alike in the file, and if not, give one another name."
        ) with
        {
            Particulars = example,
        };
    }

    private static string[] Several(ILookup<string, string> groups) =>
        [
            .. groups
                .Where(group => group.Count() > 1)
                .Select(group => group.Order(StringComparer.Ordinal).Select(Phrases.Quoted).Listed(3))
                .Order(StringComparer.Ordinal),
        ];

    private static string? LostPrecision(Column column, string[] spellings)
    {
        double[] numbers = Array.ConvertAll(spellings, id =>
            Phrases.TryNumber(id, out double number) ? Math.Abs(number) : 0
        );
        double largest = numbers.DefaultIfEmpty().Max();
        if (column.Precision is Precision.Single or Precision.Half)
            return largest >= column.Precision.FirstInexactWhole ? "the float type in which they are stored" : null;
        if (largest < Precision.Single.FirstInexactWhole)
            return null;

        // Text keeps every digit, so only the digits themselves can show what the ids have been through.
        bool isText = column.Codes is not null && column.ValueLabels is null;
        if (!isText && largest >= column.Precision.FirstInexactWhole)
            return "the numbers in which they are stored";
        if (Array.Exists(spellings, Shortened().IsMatch))
            return "the scientific notation in which they are written";
        if (
            Array.FindAll(spellings, id => id.Length > SpreadsheetDigits && id.All(char.IsAsciiDigit))
                is [_, _, ..] wide
            && Array.TrueForAll(wide, id => !id.AsSpan(SpreadsheetDigits).ContainsAnyExcept('0'))
        )
        {
            return $"a spreadsheet's {SpreadsheetDigits} digits";
        }
        bool wereDoubles =
            largest < 1e28
            && spellings
                .Zip(numbers)
                .All(id => id.First.TrimStart('-') == new BigInteger(id.Second).ToString(CultureInfo.InvariantCulture));
        bool wereFloats = Array.TrueForAll(numbers, number => (float)number == number);
        return
            (wereFloats && LacksLowBits(numbers, spellings, 24))
            || (wereDoubles && LacksLowBits(numbers, spellings, 53))
            ? "a floating point type that they seem to have passed through"
            : null;
    }

    // Round numbers end in zero bits of their own accord.
    private static bool LacksLowBits(double[] numbers, string[] spellings, int bitsKept) =>
        Array.Exists(spellings, id => !IdSpelling.Canonical(id).EndsWith('0'))
        && numbers.Sum(number => number < 1 ? 0 : Math.Max(0, Math.ILogB(number) + 1 - bitsKept)) >= ConvincingBits;

    [GeneratedRegex(@"^[1-9]([.,][0-9]+)?[eE]\+(1[1-9]|[2-9][0-9])$")]
    private static partial Regex Shortened();
}
