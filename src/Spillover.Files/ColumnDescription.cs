using System.Text.RegularExpressions;

namespace Spillover.Files;

/// <summary>The least, median, mean and greatest of some numbers.</summary>
internal sealed record Spread(double Min, double Median, double Mean, double Max)
{
    // Whole numbers that span less are ages, years, counts or codes, which many units share.
    private const double WidestExact = 200;

    public static Spread? Of(IEnumerable<double> values) =>
        values.Where(value => !double.IsNaN(value)).ToArray() is [_, ..] known
            ? new Spread(known.Min(), Medians.Of(known, value => value), known.Average(), known.Max())
            : null;

    /// <summary>With those rounded that are one unit's own value. A code for no answer is kept, since it must be found.</summary>
    public Spread Rounded()
    {
        if (double.IsInteger(Min) && double.IsInteger(Max) && Max - Min <= WidestExact)
            return this with { Median = Coarse.Round(Median, Math.Min(Max - Min, 1), Math.Round) };
        var (low, high) = Coarse.Range(Min, Max);
        return new(
            NoAnswers.IsCode(Min) ? Min : low,
            Coarse.Round(Median, (Max - Min) / 10, Math.Round),
            Mean,
            NoAnswers.IsCode(Max) ? Max : high
        );
    }
}

/// <summary>
/// One column as an analysis would read it, with nothing of any one unit. Levels are the first few that many rows share, and
/// Problem is what would stop an analysis that used it.
/// </summary>
internal sealed partial record ColumnDescription(
    string Name,
    string Type,
    int Missing,
    int Distinct,
    Spread? Values,
    Spread? ClusterMeans,
    IReadOnlyList<string> Levels,
    string? Label,
    string? Problem
)
{
    private const int LevelsShown = 8;

    // More levels than this may be households or villages, however many rows each has.
    private const int MostLevels = 20;

    /// <summary>A key is a column that the user named as ids, clusters, neighbours or places.</summary>
    public static ColumnDescription Of(Column column, int[][] clusters, bool isKey)
    {
        var (codes, examples) = column.Distinct(Kernels.Sequence(column.Length), asText: true);
        string[] labels = [.. examples.Take(MostLevels + 1).Select(row => column.Label(row) ?? "")];
        string type =
            labels is [] ? "empty"
            : column.Kind != ColumnKind.Date && YesNo.CoversAll(labels) ? "yes/no"
            : column.Kind == ColumnKind.Number ? "number"
            : column.Kind == ColumnKind.Date ? "date"
            : "category";
        int missing = codes.AsSpan().Count(-1);
        bool isFine = examples.Count > MostLevels;
        bool isPersonal =
            isKey
            || (type is not "yes/no" && PersonalName().IsMatch(column.Name))
            || (
                isFine
                && examples.Count + missing == column.Length
                && column.Kind == ColumnKind.Number
                && AreWhole(column)
            );
        Spread? Shown(IEnumerable<double> values) => isFine ? Spread.Of(values)?.Rounded() : Spread.Of(values);
        double[]? numbers = isPersonal || type is "category" ? null : YesNo.NumbersOf(column);
        return new ColumnDescription(
            column.Name,
            type,
            missing,
            examples.Count,
            numbers is null ? null : Shown(numbers),
            numbers is null
                ? null
                : Shown(
                    clusters.Select(units =>
                        units
                            .Select(row => numbers[row])
                            .Where(value => !double.IsNaN(value))
                            .DefaultIfEmpty(double.NaN)
                            .Average()
                    )
                ),
            isPersonal || numbers is not null || isFine
                ? []
                :
                [
                    .. labels
                        .Where((_, level) => codes.AsSpan().Count(level) >= CategoryCoding.FewestNamed)
                        .Order(StringComparer.Ordinal)
                        .Take(LevelsShown),
                ],
            column.Description is "" ? null : column.Description,
            column.Fault?.Refusal("a value").Message
        );
    }

    private static bool AreWhole(Column column) =>
        Array.TrueForAll(column.Numbers ?? [], value => double.IsNaN(value) || double.IsInteger(value));

    [GeneratedRegex(
        @"(^|[^a-z]|gps|geo)(lat|lon|lng|long)([^a-z]|$|num)|latit|longit|(east|north)(ing)?$|coord|(^|[^a-z]|[hp])id([^a-z]|$)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex PersonalName();
}
