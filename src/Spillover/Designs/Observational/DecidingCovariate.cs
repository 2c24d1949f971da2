using MathNet.Numerics.Statistics;

namespace Spillover.Designs.Observational;

/// <summary>Finds a covariate beyond some value of which next to nobody is treated, as where a rule says who may be.</summary>
internal static class DecidingCovariate
{
    // Threshold: A rule that bars this share of the units from treatment is `poor-overlap`. Fewer hardly move a mean.
    private const double LeastShare = 0.05;

    // Threshold: The barred must lie in so many clusters, since a few may be untreated for reasons of their own.
    private const int FewestClusters = 10;

    // Threshold: A category with more levels is not searched for such a rule, since some level would be untreated by
    // chance.
    private const int MostLevels = 50;

    // Threshold: One in so many may be treated against the rule, by a slip of recording.
    private const int UnitsForException = 500;

    // Threshold: The barred would have had this many treated, at the rate just inside the rule. A chance that merely
    // fades leaves fewer.
    private const double LeastExpected = 25;

    // Threshold: That rate must be at least this, or there is no step at the rule's edge.
    private const double LeastRateInside = 0.1;

    public static Notice? Of(ClusteredData data, ColumnRoles roles)
    {
        int[] units = data.EligibleIn(data.Clusters);
        var (barred, rule) = roles
            .PropensityCovariates.SelectMany(column => Rules(column, data, units))
            .Where(found =>
                found.Barred.Length >= LeastShare * units.Length
                && found.Barred.DistinctBy(unit => data.ClusterOf[unit]).Count() >= FewestClusters
            )
            .OrderByDescending(found => found.Barred.Length)
            .FirstOrDefault();
        return barred is null
            ? null
            : TreatmentLawChecks.PoorOverlap.Raise(
                $"Next to nobody is treated unless {rule}: {barred.Sum(unit => data.Treatment[unit]).Grouped()} of the other {barred.Length.Counted("unit")}. "
                    + $"Their means if treated, and typeb, are extrapolations. If they cannot be treated, give --eligible \"{rule}\".",
                new Remedy(options => options with { Eligible = rule })
            );
    }

    private static IEnumerable<(int[] Barred, string Rule)> Rules(Column column, ClusteredData data, int[] units)
    {
        string name = column.Name.InExpression();
        if (column.Kind == ColumnKind.Category)
            return OfLevels(column, name, data, units);
        double[] values = FeatureMatrix.Gather(column.Numbers ?? [], data.SourceRows);
        return new[] { OfEnd(name, values, 1, data, units), OfEnd(name, values, -1, data, units) }.Where(found =>
            found.Barred.Length > 0
        );
    }

    private static IEnumerable<(int[], string)> OfLevels(Column column, string name, ClusteredData data, int[] units)
    {
        double share = units.Average(unit => data.Treatment[unit]);
        if (column.Levels.Length > MostLevels)
            return [];
        return units
            .GroupBy(unit => column.Label(data.SourceRows[unit]))
            .Where(level => level.Key is not null && IsBarred([.. level]))
            .Select(level => (level.ToArray(), $"{name} != '{level.Key}'"));

        bool IsBarred(int[] members) =>
            members.Length * share >= LeastExpected
            && members.Sum(unit => data.Treatment[unit]) <= members.Length / UnitsForException;
    }

    /// <summary>The units beyond the last that is treated, upwards if the sign is 1.</summary>
    private static (int[] Barred, string Rule) OfEnd(
        string name,
        double[] values,
        int sign,
        ClusteredData data,
        int[] units
    )
    {
        double[] treated =
        [
            .. units
                .Where(unit => data.Treatment[unit] == 1)
                .Select(unit => sign * values[unit])
                .Where(double.IsFinite),
        ];
        int exceptions = units.Length / UnitsForException / 20;
        double edge =
            exceptions < treated.Length
                ? ArrayStatistics.OrderStatisticInplace(treated, treated.Length - exceptions)
                : double.PositiveInfinity;
        int[] barred = Array.FindAll(units, unit => sign * values[unit] > edge);
        if (barred.Length < LeastShare * units.Length)
            return ([], "");
        double[] inside =
        [
            .. units.Select(unit => sign * values[unit]).Where(value => value <= edge).OrderDescending(),
        ];
        double band = inside[Math.Min(inside.Length - 1, barred.Length / 4)];
        double share = units
            .Where(unit => sign * values[unit] <= edge && sign * values[unit] >= band)
            .Average(unit => data.Treatment[unit]);
        return (
            share * barred.Length >= LeastExpected && share >= LeastRateInside ? barred : [],
            $"{name} {(sign == 1 ? "<=" : ">=")} {(sign * edge).Exact()}"
        );
    }
}
