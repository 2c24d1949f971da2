using MathNet.Numerics.Statistics;

namespace Spillover.Estimators.Differences;

/// <summary>
/// Finds the members of a comparison that no control of it resembles. Their trend comes from a model alone.
/// </summary>
internal sealed class Overlap(ColumnRoles roles, int[] controls)
{
    // Threshold: A row is `no-like-controls` if f√n exceeds this. A share f that is extrapolated moves it by f√n
    // standard errors for each deviation that it is wrong by.
    private const double MostExtrapolated = 0.6;

    // Threshold: The share f must also exceed this, since any large panel has a few units with no match.
    private const double LeastShare = 0.05;

    private readonly Func<int, (double Lack, string Cause)>[] _tests =
    [
        .. roles.Covariates.Select(column =>
            column.Kind == ColumnKind.Category || roles.Categorical.Contains(column)
                ? OfLevels(column, controls)
                : OfNumbers(column, controls)
        ),
    ];

    /// <summary>
    /// By cause, the weight of these units that lacks a like control. A unit counts by its worst covariate, from 0 to
    /// 1.
    /// </summary>
    public Dictionary<string, double> Unmatched(int[] units, double[] weights)
    {
        Dictionary<string, double> byCause = [];
        foreach (int unit in units)
        {
            var (lack, cause) = _tests.Select(test => test(unit)).MaxBy(found => found.Lack);
            if (lack > 0)
                byCause[cause] = byCause.GetValueOrDefault(cause) + weights[unit] * lack;
        }

        return byCause;
    }

    public static bool IsPoor(RowSums row) =>
        row.Unmatched.Values.Sum() / row.Weight is > LeastShare and var share
        && share * Math.Sqrt(RowSums.Effective(row.Weights)) > MostExtrapolated;

    public static Notice? Explain(IEnumerable<RowSums> rows)
    {
        RowSums? first = rows.Where(row => !row.Key.IsPooled && IsPoor(row))
            .OrderBy(row => row.Key.Facet.IsBreakdown)
            .FirstOrDefault();
        return first is null
            ? null
            : PanelChecks.NoLikeControls.Raise(
                $"In {first.Key.Estimand.Name}{(first.Key.Facet.IsBreakdown ? $" ({first.Key.Facet.Breakdown})" : "")}, about {(first.Unmatched.Values.Sum() / first.Weight).ToDigits(2).Percent()} of the weight is on units "
                    + $"that no control resembles, above all where {first.Unmatched.MaxBy(cause => cause.Value).Key}. A model alone gives their trend, and such rows are marked. "
                    + "Leave those units out with --where, or merge the level with a like one by --define."
            );
    }

    private static Func<int, (double, string)> OfLevels(Column column, int[] controls)
    {
        HashSet<string?> seen = [.. controls.Select(column.Label)];
        return unit =>
            column.IsMissing(unit) || seen.Contains(column.Label(unit))
                ? (0, "")
                : (1, $"{column.Name} is {column.Label(unit)?.Quoted()}");
    }

    /// <summary>
    /// A little beyond the controls, a trend hardly differs from theirs; so the lack grows as the square of the
    /// distance, up to one standard deviation.
    /// </summary>
    private static Func<int, (double, string)> OfNumbers(Column column, int[] controls)
    {
        double[] values = [.. controls.Select(column.Number).Where(double.IsFinite).DefaultIfEmpty(double.NaN)];
        var (least, greatest, spread) = (
            values.Min(),
            values.Max(),
            ArrayStatistics.PopulationStandardDeviation(values)
        );
        string below = $"{column.Name} is below the controls' range";
        string above = $"{column.Name} is above the controls' range";
        double Lack(double distance) => Math.Min(1, Math.Pow(distance / spread, 2));
        return unit =>
            column.Number(unit) is var own && own < least ? (Lack(least - own), below)
            : own > greatest ? (Lack(own - greatest), above)
            : (0, "");
    }
}
